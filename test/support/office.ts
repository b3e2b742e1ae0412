// Slides, OpenDocument files and mail, made from scratch for tests.
import { makeZip, packageParts, relationsXml } from "./documents.js";

const points = (name: string, cache: string, content: string): string =>
  `<c:${name}><c:${cache}Ref><c:${cache}Cache>${content}</c:${cache}Cache></c:${cache}Ref></c:${name}>`;
const point = (index: number, value: string): string => `<c:pt idx="${index}"><c:v>${value}</c:v></c:pt>`;

/** Its one series has no first value. */
export const CHART = `<c:chartSpace><c:chart>
  <c:title><c:tx><c:rich><a:p><a:r><a:t>Crops</a:t></a:r></a:p></c:rich></c:tx></c:title>
  <c:plotArea><c:barChart><c:ser>
    ${points("tx", "str", point(0, "North"))}${points("cat", "str", point(0, "Q1") + point(1, "Q2"))}
    ${points("val", "num", `<c:formatCode>0 "t"</c:formatCode>${point(1, "2.5")}`)}
  </c:ser></c:barChart></c:plotArea></c:chart></c:chartSpace>`;

/** `content` is text, or the XML of paragraphs. `role` is one such as `title`. */
export function shape(content: string, role?: string): string {
  const paragraphs = content.startsWith("<") ? content : `<a:p><a:r><a:t>${content}</a:t></a:r></a:p>`;
  const placeholder = role ? `<p:nvSpPr><p:nvPr><p:ph type="${role}"/></p:nvPr></p:nvSpPr>` : "";
  return `<p:sp>${placeholder}<p:txBody>${paragraphs}</p:txBody></p:sp>`;
}

/** `related` has the XML of parts, by the type of their relation, which is also its id. */
export function makePptx(slides: { shapes: string; hidden?: boolean; related?: Record<string, string> }[]): Buffer {
  const files = packageParts("ppt/presentation.xml", "presentationml.presentation");
  // The parts' names run backwards, since only the list tells their order.
  const names = slides.map((_, i) => `slide${slides.length - i}`);
  for (const [i, { shapes, hidden, related = {} }] of slides.entries()) {
    files[`ppt/${names[i]}.xml`] =
      `<p:sld show="${Number(!hidden)}"><p:cSld><p:spTree>${shapes}</p:spTree></p:cSld></p:sld>`;
    files[`ppt/_rels/${names[i]}.xml.rels`] = relationsXml(Object.keys(related).map((type) => [type, type, type + i]));
    for (const [type, xml] of Object.entries(related)) files[`ppt/${type}${i}`] = xml;
  }
  const list = names.map((name, i) => `<p:sldId id="${256 + i}" r:id="${name}"/>`).join("");
  files["ppt/presentation.xml"] = `<p:presentation><p:sldIdLst>${list}</p:sldIdLst></p:presentation>`;
  files["ppt/_rels/presentation.xml.rels"] = relationsXml(names.map((name) => [name, "slide", `${name}.xml`]));
  return makeZip(files);
}

/** `type` is `text`, `spreadsheet` or `presentation`. */
export function makeOpenDocument(type: string, body: string, { styles = "", parts = {}, locked = false } = {}): Buffer {
  const mimetype = `application/vnd.oasis.opendocument.${type}`;
  const entry = `<m:file-entry m:full-path="/" m:media-type="${mimetype}">${locked ? "<m:encryption-data/>" : ""}</m:file-entry>`;
  return makeZip({
    mimetype,
    "content.xml": `<office:document-content>${styles}<office:body><office:${type}>${body}</office:${type}></office:body></office:document-content>`,
    "META-INF/manifest.xml": `<m:manifest>${entry}</m:manifest>`,
    ...parts,
  });
}

export function makeMail(headers: string, body: string): Buffer {
  const mail = `From: a@example.com\nSubject: Fruit\nMIME-Version: 1.0\n${headers}\n\n${body}\n`;
  return Buffer.from(mail.replace(/\r?\n/g, "\r\n"));
}
