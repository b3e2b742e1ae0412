// Who wrote a post and when, and how it was received.

import type { Block, Span } from "../../blocks/block.js";
import { attribute, childElements, type Element, find } from "../../dom/tree.js";

const LONGEST_BYLINE = 120;
const MOST_BLOCKS = 200;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const DATE = new RegExp(
  [
    `\\b${MONTH} ['’]?\\d|\\d(?:st|nd|rd|th)? ${MONTH}\\b`,
    "\\d{1,4}[-/.]\\d\\d?[-/.]\\d{2,4}|\\d{4}年|\\d\\.? \\p{L}{3,10}\\.? 20\\d\\d",
    "(?:\\d ?|\\ban? )[a-z]{1,7}\\.? ago\\b|\\b(?:yesterday|today|[a-z]{3,6}day)\\b.{0,5}\\d:\\d\\d",
  ].join("|"),
  "iu",
);
const AUTHOR_NAME =
  /author(?:[-_]?(?:name|link))?(?![\w-])|user[-_]?(?:name|link)|nickname|(?:^|[\s_-])(?:poster|creator|byline|[a-z]{0,3}user)(?:\s|$)/i;
const AUTHOR_ADDRESS =
  /(?:^|\/)(?:u|users?|members?|memberlist|profiles?|people|author)(?:[/?]|\.php)|action=profile|\/[@~]\w/i;
/** These date the author or an onlooker, not the post. */
const MEMBERSHIP = /\b(?:joined|join date|registered|member since|last (?:seen|active|visit))/i;
/** Of posts, or of badges. */
const COUNT = /^\d[\d.,]*k?[\d ]/;
const LONGEST_NAME = 30;
const SCORE_NAME = /vote|score|karma|(?:^|[\s_-])(?:likes?|points|kudos)(?![a-z])/i;
const SCORE = /^\D{0,12}\d[\d.,]*k?\D{0,12}$/;
const STATE =
  /^\W*(?:accepted(?: answer| solution)?|(?:best|top|chosen) answer|(?:marked as )?(?:solution|answer)|solved|answered|open|closed|merged|deleted|pinned|locked|outdated|original poster|maintainer|owner|collaborator|moderator|staff)\W*$/i;
const ACCEPTED_NAME =
  /(?:^|\s)(?:accepted[-_]?(?:answer|solution)?|(?:is|[a-z]+-)-(?:accepted|solution|solved)|best[-_]?answer)(?:\s|$)/i;

export const namesOf = (element: Element): string =>
  `${attribute(element, "class")} ${attribute(element, "itemprop")} ${attribute(element, "data-testid")}`;

/** The element that holds a block's text, and the two around it. */
function isNamed({ element }: Block, name: RegExp): boolean {
  return [element, element.parent, element.parent?.parent].some((near) => near && name.test(namesOf(near)));
}

export function isShort({ kind, text }: Block): boolean {
  return text.length <= LONGEST_BYLINE && kind !== "code";
}

/** A long block counts only by its end, where a comment is signed. */
export function hasDate(block: Block): boolean {
  const { text, element } = block;
  if (block.owner.name === "dd" || MEMBERSHIP.test(text + attribute(block.owner, "title"))) return false;
  const isTime = ({ attributes }: Element): boolean => attributes.has("datetime");
  return (
    isTime(element) || (/\d|ago/.test(text) && (DATE.test(text.slice(-LONGEST_BYLINE)) || !!find(element, isTime)))
  );
}

export function hasAuthor(block: Block): boolean {
  const isProfile = (link: Element): boolean =>
    AUTHOR_ADDRESS.test(attribute(link, "href")) || AUTHOR_NAME.test(namesOf(link));
  if (!/\p{L}./u.test(block.text) || (block.text.includes(": ") && !hasDate(block))) return false;
  if (COUNT.test(block.text) && !hasDate(block)) return false;
  if (block.spans.some(({ link, text }) => link && text !== "" && isProfile(link))) return true;
  return [block.element, block.element.parent].some((near) => near && AUTHOR_NAME.test(namesOf(near)));
}

/** Whether a block tells of its post or of the author, and so is no part of what the post says. */
export function isAboutPost(block: Block): boolean {
  return isShort(block) && (hasDate(block) || hasAuthor(block) || isScore(block));
}

/** The mark is on the post, or on the only element in it. */
function isAccepted(post: Element): boolean {
  const [child, sibling] = childElements(post);
  return ACCEPTED_NAME.test(namesOf(post)) || (child !== undefined && !sibling && isAccepted(child));
}

function isScore(block: Block): boolean {
  return (
    SCORE.test(block.text) &&
    block.owner.name !== "dd" &&
    isNamed(block, SCORE_NAME) &&
    !isNamed(block, /reputation|user|author/i)
  );
}

/** The words of a block in a post's byline, or "" if it has no place there. */
function factOf(block: Block, before: Block | undefined): string {
  const text = block.text.replace(/\s+/g, " ");
  if (!isShort(block) || (before && before.text.length < 16 && MEMBERSHIP.test(before.text) && /\d/.test(text)))
    return "";
  if (isScore(block) && !hasDate(block)) return /\p{L}{2}/u.test(text) ? text : `Score: ${text}`;
  if (STATE.test(text) && !block.spans.some(({ link }) => link) && block.element.name !== "button") return text;
  return (hasDate(block) || hasAuthor(block)) && !isNamed(block, /like|react|thank/i) ? text : "";
}

/** One line of the page's own words about a post, from the blocks around its text. Without a `post`, about the thread. */
export function bylineOf(blocks: readonly Block[], post?: Element): Block | undefined {
  const all = blocks.slice(0, MOST_BLOCKS).map((block, index) => factOf(block, blocks[index - 1]));
  // Where nothing is marked as the author, the post's first few words are the name.
  const name =
    !post || blocks.some(hasAuthor) ? -1 : blocks.findIndex(({ text }, index) => !all[index] && /\p{L}./u.test(text));
  const words = blocks[name]?.text ?? "";
  if (words !== "" && words.length <= LONGEST_NAME && name < 4) all[name] = words;
  // Pages often have a fact twice, for wide and for narrow screens.
  const facts = new Set(all.filter((fact) => fact !== "" && !all.some((other) => other.startsWith(`${fact} `))));
  if (post && isAccepted(post)) facts.add("Accepted answer");
  const [first] = blocks;
  if (!first || facts.size === 0) return undefined;
  const text = [...facts].join(" · ");
  const span: Span = { kind: "text", text, style: 0, link: undefined, element: first.element };
  return { ...first, kind: "text", owner: post ?? first.element, spans: [span], text };
}
