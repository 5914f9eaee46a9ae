/** Highlighting. The assembler, not this, decides what is right. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { c } from '@codemirror/legacy-modes/mode/clike';
import { typescript } from '@codemirror/legacy-modes/mode/javascript';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { Role, WorkFile } from '../../debugger/workspace.js';

const mips = StreamLanguage.define<{ inOperands: boolean }>({
  startState: () => ({ inOperands: false }),
  languageData: { commentTokens: { line: '#' } },
  indent: () => null,
  token(stream, state) {
    if (stream.sol()) state.inOperands = false;
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return stream.start === 0 ? 'docComment' : 'comment.special';
    if (stream.match(/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.)*'?/)) return 'string';
    if (!state.inOperands && stream.match(/^[\p{L}\w.$]+\s*(?::|(?==))/u)) return 'labelName';
    if (stream.match(/^\$\w+/)) return 'atom';
    if (stream.match(/^\d\w*/)) return 'number';
    if (stream.match(/^[\p{L}\w.%]+/u)) {
      if (state.inOperands) return null;
      state.inOperands = true;
      return stream.current().startsWith('.') ? 'meta' : 'keyword';
    }
    const sign = stream.next();
    if (sign === ';' || sign === '=') state.inOperands = sign === '=';
    return null;
  },
});

const style = HighlightStyle.define([
  { tag: tags.comment, class: 'asm-comment' },
  { tag: tags.docComment, class: 'asm-comment prose-line' },
  { tag: tags.special(tags.comment), class: 'asm-comment remark' },
  { tag: tags.string, class: 'asm-string' },
  { tag: tags.labelName, class: 'asm-label' },
  { tag: tags.atom, class: 'asm-register' },
  { tag: tags.number, class: 'asm-number' },
  { tag: tags.meta, class: 'asm-directive' },
  { tag: tags.keyword, class: 'asm-mnemonic' },
]);

/** Any other file is assembly. */
const OTHER_LANGUAGES: Partial<Record<Role, Extension>> = {
  policy: StreamLanguage.define(typescript),
  c: StreamLanguage.define(c),
  executable: [],
};

export function isAssembly({ role }: WorkFile): boolean {
  return !OTHER_LANGUAGES[role];
}

export function highlighting(role: Role): Extension {
  return [OTHER_LANGUAGES[role] ?? mips, syntaxHighlighting(style)];
}
