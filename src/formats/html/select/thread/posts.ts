// Rewrites each post of a thread as a rule, a byline and its whole text.

import { type Block, type Frame, linkedShare } from "../../blocks/block.js";
import { attribute, closest, type Element, inherited } from "../../dom/tree.js";
import type { Box } from "../../model/outline.js";
import type { Survey } from "../survey.js";
import { bylineOf, hasAuthor, isAboutPost, isShort } from "./byline.js";

const SIGNATURE = /(?:^|\s)(?:\w+[-_])?(?:signature|sig)(?![a-z])/i;
const DEEPEST_REPLY = 8;
/** Outside a post's body, shorter text is about its author, or a control. */
const SHORTEST_REMARK = 70;
/** More blocks than this between the title and the first post are no heading of the thread. */
const LONGEST_HEADER = 40;

interface Post {
  readonly element: Element;
  /** How many posts it stands in. */
  readonly depth: number;
  /** Its own blocks, without those of its replies. */
  readonly blocks: Block[];
}

function kindOf(element: Element): string {
  return `${element.name} ${attribute(element, "class").replace(/\d+/g, "").split(" ")[0]}`;
}

function isControl({ element }: Block): boolean {
  return element.name === "button" || attribute(element, "role") === "button";
}

class Thread {
  readonly postOf: (element: Element) => Post | null;
  private readonly containerOf: (element: Element) => Element;
  private readonly inSignature: (element: Element) => boolean;
  /** How much of the thread's text each block is expected to be, and each kind of container. */
  private readonly weights = new Map<Block, number>();
  private readonly kindWeights = new Map<string, number>();

  constructor(
    all: readonly Block[],
    private readonly kept: ReadonlySet<Block>,
    survey: Survey,
    boxes: readonly Box[],
  ) {
    this.containerOf = survey.containerOf;
    const roots = new Set(boxes.map(({ element }) => element));
    this.postOf = inherited<Post | null>((element, outer = null) =>
      roots.has(element) ? { element, depth: outer ? outer.depth + 1 : 0, blocks: [] } : outer,
    );
    this.inSignature = inherited<boolean>((element, outer) => {
      const post = this.postOf(element);
      return !!post && post.element !== element && (outer || SIGNATURE.test(attribute(element, "class")));
    });
    for (const block of all) this.postOf(block.element)?.blocks.push(block);
    for (const [index, block] of survey.blocks.entries()) {
      if (!this.postOf(block.element) || isAboutPost(block) || this.inSignature(block.element)) continue;
      const weight = block.text.length * (survey.chances[index] ?? 0) * (1.1 - linkedShare(block));
      const kind = kindOf(this.containerOf(block.element));
      this.weights.set(block, weight);
      this.kindWeights.set(kind, (this.kindWeights.get(kind) ?? 0) + weight);
    }
  }

  write(post: Post): Block[] {
    const { element, blocks, depth } = post;
    const body = this.bodyOf(post);
    const said = new Set(blocks.filter((block) => this.isSaid(block, body)));
    const rest = blocks.filter((block) => block.text !== "" && !said.has(block));
    // A signature is a motto, unless it is the only place that names the author.
    const unsigned = rest.filter((block) => !this.inSignature(block.element));
    const byline = bylineOf(unsigned.some(hasAuthor) ? unsigned : rest, element);
    const parts = [...(byline ? [byline] : []), ...said];
    if (!parts[0]) return [];
    const frames: Frame[] = Array.from({ length: Math.min(depth, DEEPEST_REPLY) }, () => ({}));
    // The lists that lay the posts out are no part of what they say.
    const outer = blocks.reduce((fewest, block) => Math.min(fewest, block.frames.length), Number.POSITIVE_INFINITY);
    return [
      ...(depth > 0 ? [] : [{ ...parts[0], kind: "rule" as const, text: "", spans: [], frames }]),
      ...parts.map((block) => ({ ...block, frames: [...frames, ...block.frames.slice(outer)] })),
    ];
  }

  /** The kind of element that holds most of what the posts say is their body, also where one says only "Thanks". */
  private bodyOf({ element, blocks }: Post): Element | undefined {
    let best = { container: element, merit: 0 };
    for (const block of blocks) {
      const [container, weight] = [this.containerOf(block.element), this.weights.get(block)];
      const merit = weight ? weight + (this.kindWeights.get(kindOf(container)) ?? 0) : 0;
      if (merit > best.merit) best = { container, merit };
    }
    return best.container.depth > element.depth ? best.container : undefined;
  }

  private isSaid(block: Block, body: Element | undefined): boolean {
    const { element, kind, owner, text } = block;
    if (this.inSignature(element) || isControl(block)) return false;
    if (!isShort(block) || owner.name === "h1" || closest(element, (outer) => outer === body)) return true;
    if (!this.weights.has(block)) return false;
    if (!body) return this.kept.has(block) || linkedShare(block) < 0.5;
    const isProse = kind === "row" || /^(?:p|blockquote)$/.test(owner.name) || text.length >= SHORTEST_REMARK;
    return this.kept.has(block) && isProse;
  }
}

/** The page with its posts rewritten. `all` has its wordless blocks too, and `kept` what stays outside the posts. */
export function withPosts(
  all: readonly Block[],
  kept: ReadonlySet<Block>,
  survey: Survey,
  boxes: readonly Box[],
): Block[] {
  const thread = new Thread(all, kept, survey, boxes);
  // Between the title and the posts stand the thread's state, and on some sites its opening text and its author.
  const before = survey.in({ start: 0, end: boxes[0]?.start ?? 0 }).slice(-LONGEST_HEADER);
  const top = before.findLastIndex((block) => block.owner.name === "h1" && kept.has(block));
  const header = top < 0 ? [] : before.slice(top + 1).filter((block) => !kept.has(block));
  const opening = new Set(header.filter((block) => !isShort(block) && linkedShare(block) < 0.5));
  const byline = bylineOf(header);

  return all.flatMap((block) => {
    const post = thread.postOf(block.element);
    if (post) return post.blocks[0] === block ? thread.write(post) : [];
    if (byline && block === before[top]) return [block, { ...byline, frames: [] }];
    return kept.has(block) || opening.has(block) ? [block] : [];
  });
}
