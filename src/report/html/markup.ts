/** HTML built from templates that escape every value, so that users' text stays text. */
import { holdsFigures, type Rows } from '../tabular.js';

/** Markup that is safe to put in a page as it stands. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function markup(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.map((string, i) => string + render(values[i])).join(''));
}

export function section(heading: string, ...content: Content[]): Html {
  return markup`<section><h2>${heading}</h2>${content}</section>\n`;
}

export function paragraph(text: string): Html {
  return markup`<p>${text}</p>`;
}

/** `svg` comes from src/report/charts. */
export function figure(svg: string, caption?: string): Html {
  const below = caption !== undefined && markup`<figcaption>${caption}</figcaption>`;
  return markup`<figure>${new Html(svg)}${below}</figure>`;
}

export function table(rows: Rows, rowClass: (index: number) => string = () => ''): Html {
  const [heading, ...body] = rows;
  const kinds = heading.map((_, column) => (holdsFigures(rows, column) ? 'figure' : 'words'));
  const head = heading.map((cell, i) => markup`<th scope="col" class="${kinds[i]}">${cell}</th>`);
  const lines = body.map((row, index) => {
    const cells = row.map((cell, i) => markup`<td class="${kinds[i]}">${cell}</td>`);
    return markup`<tr class="${rowClass(index)}">${cells}</tr>\n`;
  });
  return markup`<div class="wide"><table><thead><tr>${head}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** Named values: large ones that head a page, or small ones in columns. */
export function facts(kind: 'headline' | 'settings', pairs: Rows): Html {
  const items = pairs.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  return markup`<dl class="${kind}">${items}</dl>`;
}

export function command(commandLine: string): Html {
  return markup`<pre class="command">${commandLine}</pre>`;
}
