// The text of a cell as a browser lays it out.
import { type Element, isElement, isHidden, isNeverSeen, type Node, selectAll } from './tree.js';

type Script = 'sup' | 'sub';

const BLOCK = /^(?:address|article|blockquote|caption|d[dlt]|div|figure|h[1-6r]|li|[ou]l|p|pre|section|table|tr)$/;
/** Stands for the edge of a block, where several in a row make one line break. The parser leaves none in text. */
const EDGE = '\0';
const PLAIN = '0123456789+-−–=()';
const SMALL: Record<Script, string> = { sup: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾', sub: '₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎' };
const RAISED_LETTERS = 'ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖqʳˢᵗᵘᵛʷˣʸᶻ';
/** Inputs that show no value of the table's. */
const VALUELESS = /^(?:hidden|password|submit|reset|button|image|file)$/;

function scriptOf({ name, attribs }: Element): Script | undefined {
  if (name === 'sup' || name === 'sub') return name;
  return /vertical-align\s*:\s*(su[pb])/i.exec(attribs.style ?? '')?.[1]?.toLowerCase() as Script | undefined;
}

/** Left as it is, an exponent, index or footnote mark would join the number before it. */
function setOff(text: string, script: Script): string {
  const [, before = '', core = '', after = ''] = /^(\s*)(.*?)(\s*)$/s.exec(text) ?? [];
  const letter = script === 'sup' && /^[a-pr-z]$/.test(core);
  if (letter) return before + RAISED_LETTERS.charAt(core.charCodeAt(0) - 97) + after;
  if (Array.from(core).every((character) => PLAIN.includes(character))) {
    return before + Array.from(core, (character) => SMALL[script].charAt(PLAIN.indexOf(character))).join('') + after;
  }
  // Brackets set a citation off already, and 1st or CO2e reads as it is meant.
  if (!/\d/.test(core) || /^\[.*\]$/s.test(core)) return text;
  return `${before}${script === 'sup' ? '^' : '_'}(${core})${after}`;
}

const optionText = (option: Element): string =>
  option.attribs.label || option.children.map((child) => (child.type === 'text' ? child.data : '')).join('');

function chosenIn(select: Element): string {
  const options = selectAll('option', select);
  const selected = options.filter(({ attribs }) => attribs.selected !== undefined);
  const chosen =
    select.attribs.multiple !== undefined
      ? selected
      : [selected.at(-1) ?? options.find(({ attribs }) => attribs.disabled === undefined)].filter(
          (each) => each !== undefined,
        );
  return chosen.map((option) => optionText(option).replace(/\s+/g, ' ').trim()).join(', ');
}

/** What a form control or picture shows in place of its content. */
function shownBy(element: Element, cell: Element): string | undefined {
  const { name, attribs } = element;
  if (name === 'img') return attribs.alt ?? '';
  if (name === 'select') return ` ${chosenIn(element)} `;
  if ((name === 'progress' || name === 'meter') && element.children.length === 0) return attribs.value ?? '';
  if (name !== 'input') return undefined;
  const type = attribs.type?.toLowerCase() ?? 'text';
  if (type !== 'checkbox' && type !== 'radio')
    return VALUELESS.test(type) || !attribs.value ? '' : ` ${attribs.value} `;
  // An empty box by itself leaves the cell blank, as in a column for selecting rows.
  return attribs.checked !== undefined ? ' [x] ' : selectAll('input[checked]', cell).length > 0 ? ' [ ] ' : '';
}

/** `keeps` says whether to read a hidden element. This keeps its own stack, since unclosed tags can nest very deep. */
export function textOf(cell: Element, keeps: (hidden: Element) => boolean): string {
  let text = '';
  const pending: [node: Node | (() => void), preformatted: boolean][] = cell.children.map((child) => [child, false]);
  pending.reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, preformatted] = next;
    if (typeof node === 'function') {
      node();
    } else if (node.type === 'text') {
      text += preformatted ? node.data : node.data.replace(/[ \t\r\n\f]+/g, ' ');
    } else if (isElement(node) && !isNeverSeen(node) && (!isHidden(node) || keeps(node))) {
      const shown = node.name === 'br' ? '\n' : shownBy(node, cell);
      if (shown !== undefined) {
        text += shown;
        continue;
      }
      const edge = BLOCK.test(node.name) ? EDGE : /^(?:t[dh]|textarea)$/.test(node.name) ? ' ' : '';
      const script = scriptOf(node);
      const outer = script ? text : '';
      text = script ? '' : text + edge;
      const close = (): void => {
        text = script ? outer + setOff(text, script) : text + edge;
      };
      pending.push([close, false]);
      for (const child of node.children.toReversed())
        pending.push([child, preformatted || /^(?:pre|textarea)$/.test(node.name)]);
    }
  }
  return text.replace(/[ \n\0]+/g, (gap) => gap.replace(/[ \0]/g, '') || (gap.includes(EDGE) ? '\n' : ' ')).trim();
}
