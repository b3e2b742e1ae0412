// Finds the posts of a forum, of questions and answers, or of an issue, by what they repeat: a name, a date and a text.

import { type Block, linkedShare } from "../../blocks/block.js";
import { attribute, type Element } from "../../dom/tree.js";
import type { Metadata } from "../../metadata.js";
import type { Box } from "../../model/outline.js";
import { holds, sizeOf, Totals } from "../../model/ranges.js";
import type { Survey } from "../survey.js";
import { hasAuthor, hasDate, isAboutPost, isShort, namesOf } from "./byline.js";

const POST_NAME = /post|comment|message|answer|reply|topic|article/i;
const REPLY_NAME = /(?:comment|reply)(?![a-z])/i;
const THREAD_TYPE = /forum|qapage/;
const THREAD_ADDRESS =
  /forum|communit|discuss|thread|viewtopic|\/topic\/\d|\/(?:t|questions|issues|pull|comments)\/|item\?id=|show_bug/;
/** The share of the content that the posts must hold. Comments under an article hold less. */
const LEAST_SHARE = { declared: 0.2, undeclared: 0.6 };
const MOST_CLASSES = 8;

interface Signs {
  /** Whether the page's address or its type says that it is a thread. */
  readonly isDeclared: boolean;
  /** The fewest posts that make one. */
  readonly fewest: number;
  /** Counts of blocks. */
  readonly dates: Totals;
  readonly authors: Totals;
  readonly teasers: Totals;
  /** Characters of what may be a post's text. */
  readonly said: Totals;
}

function signsOf({ blocks, chances, core, likely, outline }: Survey, { types, address }: Metadata): Signs | undefined {
  const fewest = THREAD_TYPE.test(types) ? 1 : 2;
  const isDeclared = fewest === 1 || THREAD_ADDRESS.test(address);
  const isDated = (block: Block): boolean => isShort(block) && hasDate(block);
  // This settles most pages at once.
  if (!isDeclared && blocks.slice(core.start, core.end).filter(isDated).length < fewest) return undefined;
  const dated = blocks.map(isDated);
  const dates = new Totals(dated.map(Number));
  if (dates.all < fewest) return undefined;
  const signed = blocks.map((block) => isShort(block) && hasAuthor(block));
  const said = blocks.map((block, index) => {
    // The model learnt to drop comments, so in a declared thread it need only have a doubt.
    const counts = likely.has(block) || (isDeclared && (chances[index] ?? 0) > 0.02 && block.text.length > 30);
    return counts && !dated[index] && !signed[index] ? block.text.length : 0;
  });
  // A teaser has a date and an author too, but its heading leads to another page.
  const teasers = outline.places.map(({ block, linked, words, target }) =>
    Number(block.kind === "heading" && linked > 0.8 && words > 3 && !target.includes("#")),
  );
  const authors = new Totals(signed.map(Number));
  return { isDeclared, fewest, dates, authors, teasers: new Totals(teasers), said: new Totals(said) };
}

/** The names under which an element may be one of several alike. */
function keysOf(element: Element): Set<string> {
  const classes = attribute(element, "class");
  const names = classes.split(/\s+/, MOST_CLASSES).map((name) => `.${name}`);
  const id = attribute(element, "id").replace(/\d.*/, "");
  return new Set([element.name, `#${id}`, `=${classes}`, ...names].filter((key) => key.length > 1 && key !== "div"));
}

/** The sum over each box's own blocks, without those of the boxes inside it. They come in the page's order. */
function ownSums(boxes: readonly Box[], totals: Totals): (box: Box) => number {
  const sums = new Map<Box, number>();
  const open: Box[] = [];
  for (const box of boxes) {
    let outer = open.at(-1);
    for (; outer && !holds(outer, box); outer = open.at(-1)) open.pop();
    if (outer) sums.set(outer, (sums.get(outer) ?? 0) - totals.in(box));
    sums.set(box, totals.in(box));
    open.push(box);
  }
  return (box) => sums.get(box) ?? 0;
}

/** Which of the boxes that share a key would be posts, and how well they would explain the page. */
function tryAsPosts(key: string, boxes: readonly Box[], signs: Signs): { posts: Box[]; merit: number } {
  const { isDeclared } = signs;
  const [dates, authors, said] = [
    ownSums(boxes, signs.dates),
    ownSums(boxes, signs.authors),
    ownSums(boxes, signs.said),
  ];
  const posts = boxes.filter((box) => dates(box) > 0 && (isDeclared || authors(box) > 0));
  const spoken = posts.filter((post) => said(post) > 0);
  const shares = spoken.map((post) => said(post) / signs.said.all);
  const share = shares.reduce((sum, part) => sum + part, 0);
  const isNamed = POST_NAME.test(key);
  const isThread =
    spoken.length >= (isNamed ? signs.fewest : isDeclared ? 2 : 4) &&
    share >= LEAST_SHARE[isDeclared ? "declared" : "undeclared"] &&
    (isDeclared || shares.every((part) => part <= 0.8)) &&
    posts.filter((post) => signs.teasers.in(post) > 0).length <= posts.length / 2;
  if (!isThread) return { posts: [], merit: 0 };
  const votes = spoken.length + spoken.filter((post) => authors(post) > 0).length;
  return { posts, merit: share * Math.sqrt(votes) * (spoken.length / boxes.length) ** 0.25 * (isNamed ? 1.2 : 1) };
}

/** A score or a state may stand on a wrapper, so the posts grow for as long as each has one to itself. */
function widen(posts: readonly Box[]): readonly Box[] {
  // Two unlike boxes with one parent are the parts of a post, such as its text and its comments.
  const isPart = (post: Box, last: Box | undefined): boolean =>
    last?.parent === post.parent && last?.pattern !== post.pattern && posts.length > 2;
  const parents = posts.flatMap((post, index) => (isPart(post, posts[index - 1]) ? [] : (post.parent ?? [])));
  const areApart = parents.every((parent, index) => parent.end <= (parents[index + 1]?.start ?? parent.end));
  return parents.length > Math.max(1, posts.length / 2 - 1) && areApart ? widen(parents) : posts;
}

/** The page's posts in order, with the comments inside them. None if it is no thread. */
export function findPosts(survey: Survey, metadata: Metadata): Box[] {
  const signs = signsOf(survey, metadata);
  if (!signs) return [];
  const { boxes } = survey.outline;
  const alike = new Map<string, Box[]>();
  for (const box of boxes) {
    if (signs.dates.in(box) === 0 || sizeOf(box) < 2) continue;
    for (const key of keysOf(box.element)) {
      const others = alike.get(key) ?? [];
      if (others.push(box) === 1) alike.set(key, others);
    }
  }
  let best = { posts: [] as Box[], merit: 0 };
  for (const [key, candidates] of alike) {
    const trial = candidates.length >= signs.fewest ? tryAsPosts(key, candidates, signs) : best;
    if (trial.merit > best.merit) best = trial;
  }
  if (best.posts.length === 0) return [];

  const posts = new Set(widen(best.posts));
  const around = survey.outermost((box) => posts.has(box));
  const texts = new Totals(
    survey.blocks.map((block) => Number(block.owner.name === "p" ? !isAboutPost(block) : !isShort(block))),
  );
  const isReply = (box: Box): boolean => {
    const post = around[box.start];
    if (!post || !holds(post, box) || !REPLY_NAME.test(namesOf(box.element))) return false;
    // A part of the post itself may be named so too, but nothing is said before that, or it has the only date.
    if (texts.in({ start: post.start, end: box.start }) === 0 || signs.dates.in(box) === signs.dates.in(post))
      return false;
    const blocks = survey.in(box);
    const isItem = /(?:^|\s)(?:comment|reply)(?:\s|$)/.test(namesOf(box.element));
    const says = (block: Block): boolean => !isAboutPost(block) && linkedShare(block) < 0.5 && block.text.length > 14;
    return isItem ? blocks.some(hasDate) : signs.dates.in(box) === 1 && blocks.some(says);
  };
  const replies = new Set(survey.outermost((box) => !posts.has(box) && isReply(box)));
  return boxes.filter((box) => posts.has(box) || replies.has(box));
}
