import { attribute, childElements, type Element, HEADINGS, isText } from "../dom/tree.js";

/** Without header cells, a cell with more text than this is a page's column, not a value. */
const LONGEST_VALUE = 600;
const MOST_LINKS_IN_A_VALUE = 8;

function rowsOf(element: Element): Element[] {
  return childElements(element).flatMap((child) => {
    if (child.name === "tr") return [child];
    return child.name === "table" ? [] : rowsOf(child);
  });
}

function cellsOf(row: Element): Element[] {
  return childElements(row).filter(({ name }) => name === "td" || name === "th");
}

function holdsLayout(cell: Element): boolean {
  let length = 0;
  let links = 0;
  const overflows = (element: Element): boolean =>
    element.children.some((child) => {
      if (isText(child)) length += child.raw.trim().length;
      else if (child.name === "a") links++;
      if (length > LONGEST_VALUE || links > MOST_LINKS_IN_A_VALUE) return true;
      return !isText(child) && (child.name === "table" || HEADINGS.has(child.name) || overflows(child));
    });
  return overflows(cell);
}

/** A row that is only a heading, for the rows below it. */
export function isTitleRow(row: Element): boolean {
  const [cell, other] = cellsOf(row);
  return (
    !other && cell?.attributes.has("colspan") === true && childElements(cell).some(({ name }) => HEADINGS.has(name))
  );
}

/** Whether the table holds rows of values. Other tables only place things on the page. */
export function isDataTable(table: Element): boolean {
  if (/^(?:presentation|none)$/.test(attribute(table, "role"))) return false;
  const rows = rowsOf(table)
    .filter((row) => !isTitleRow(row))
    .map(cellsOf);
  const hasHeader = rows.some((cells) => cells.length > 0 && cells.every(({ name }) => name === "th"));
  if (hasHeader && rows.length > 1) return true;
  return rows.some((cells) => cells.length > 1) && !rows.some((cells) => cells.some(holdsLayout));
}
