// What sort of page it is, which decides how far the model is trusted.

import { type Block, linkedShare, Style } from "../blocks/block.js";
import { attribute, find } from "../dom/tree.js";
import type { Metadata } from "../metadata.js";
import { isMain } from "./clutter.js";
import type { Survey } from "./survey.js";

/** A site's template puts more class names than these around its text. */
const MOST_CLASSES = { short: 30, long: 14 };
const SHORT_LENGTH = 4000;

const MANUAL_GENERATOR = /doc|doxygen|sphinx|texi|makeinfo|vitepress|vuepress|starlight|book|antora|mintlify|nextra/i;
const MANUAL_TYPE = /techarticle|apireference/;
const MANUAL_TITLE = /\b(?:documentation|docs|reference|manual|man page|API)\b/i;
const MANUAL_ADDRESS =
  /(?:\/\/|\.)(?:docs?|developer|man\d?|readthedocs)\.|\/(?:docs?|documentation|reference|manual|man\d?|api|apidocs)\//;
const ARTICLE_TYPE = /og:article|blogposting|newsarticle/;
/** The share of its blocks that have code, from which an article is as technical as a manual. */
const TECHNICAL_SHARE = 0.15;

/** Whether the page is a document with little or no template around it, unlike those that the model learnt from. */
export function isPlain({ outline, length }: Survey): boolean {
  const most = MOST_CLASSES[length.all < SHORT_LENGTH ? "short" : "long"];
  const classes = new Set<string>();
  return outline.boxes.every(({ element }) => classes.add(attribute(element, "class")).size <= most);
}

function hasCode({ kind, spans }: Block): boolean {
  return kind === "code" || spans.some(({ style }) => style & Style.code);
}

function hasPermalink({ kind, owner }: Block): boolean {
  return kind === "heading" && find(owner, (link) => /^#./.test(attribute(link, "href"))) !== undefined;
}

/** Whether the page's main part has a list of terms that each lead to a page of their own. */
function hasIndex(survey: Survey): boolean {
  const main = survey.outline.boxes.find(({ element }) => isMain(element)) ?? survey.core.parent ?? survey.core;
  return survey.in(main).filter((block) => block.owner.name === "dt" && linkedShare(block) > 0.5).length > 2;
}

/** Whether the page is a manual or a reference, by what it says of itself and by how much code its text has. */
export function isReference(survey: Survey, { generator, title, types, address }: Metadata): boolean {
  if (MANUAL_GENERATOR.test(generator) || MANUAL_TYPE.test(types)) return true;
  const content = survey.in(survey.core);
  const code = content.filter(hasCode).length;
  const hints = [MANUAL_TITLE.test(title), MANUAL_ADDRESS.test(address), code > 1].filter(Boolean).length;
  if (ARTICLE_TYPE.test(types)) return hints > 1 || code > Math.max(2, TECHNICAL_SHARE * content.length);
  return hints > 0 || (!/product/.test(types) && (content.filter(hasPermalink).length > 1 || hasIndex(survey)));
}
