/** Highlighting for MIPS assembly. The assembler, not this, decides what is right. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

const language = StreamLanguage.define<{ inOperands: boolean }>({
  startState: () => ({ inOperands: false }),
  languageData: { commentTokens: { line: '#' } },
  indent: () => null,
  token(stream, state) {
    if (stream.sol()) state.inOperands = false;
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return 'comment';
    if (stream.match(/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.)*'?/)) return 'string';
    if (!state.inOperands && stream.match(/^[\p{L}\w.$]+\s*(?::|(?==))/u)) return 'labelName';
    if (stream.match(/^\$\w+/)) return 'variableName';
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
  { tag: tags.string, class: 'asm-string' },
  { tag: tags.labelName, class: 'asm-label' },
  { tag: tags.variableName, class: 'asm-register' },
  { tag: tags.number, class: 'asm-number' },
  { tag: tags.meta, class: 'asm-directive' },
  { tag: tags.keyword, class: 'asm-mnemonic' },
]);

export const mips: Extension = [language, syntaxHighlighting(style)];
