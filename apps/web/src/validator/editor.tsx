import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Diagnostic } from '@pawl/config-schema';
import { type ReactNode, type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef } from 'react';

export interface EditorHandle {
  reveal(diagnostic: Diagnostic): void;
  /** It can be undone. */
  replace(text: string): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  initial: string;
  onChange: (text: string) => void;
  /** The diagnostics of a text, which the editor's own may have moved on from. */
  checked?: { yaml: string; diagnostics: unknown[] };
}

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.definition(tags.propertyName)], color: 'var(--accent)' },
  { tag: [tags.string, tags.special(tags.string)], color: 'var(--good)' },
  { tag: [tags.labelName, tags.typeName, tags.keyword], color: 'var(--warning)' },
  { tag: [tags.comment, tags.punctuation, tags.meta], color: 'var(--muted)' },
]);

// Left to insert text among coloured spans, Chrome may write a style attribute, which the content security policy forbids.
const typeThroughEditor = EditorView.domEventHandlers({
  beforeinput(event, view) {
    const { inputType, data, cancelable } = event;
    if (inputType !== 'insertText' || data === null || !cancelable) return false;
    // The editor hears of a new selection a moment after the browser has it.
    const [target] = event.getTargetRanges();
    if (view.state.selection.main.empty && target && !target.collapsed) {
      const anchor = view.posAtDOM(target.startContainer, target.startOffset);
      view.dispatch({ selection: { anchor, head: view.posAtDOM(target.endContainer, target.endOffset) } });
    }
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

function rangeOf({ at }: Diagnostic, text: Text): { from: number; to: number } {
  const line = text.line(Math.min(Math.max(1, at?.line ?? 1), text.lines));
  const from = Math.min(line.from + (at?.column ?? 1) - 1, line.to);
  return { from, to: Math.min(from + (at?.length ?? line.length), line.to) };
}

export function Editor({ ref, initial, onChange, checked }: EditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const changed = useEffectEvent(onChange);
  const firstText = useRef(initial);

  useEffect(() => {
    const editor = new EditorView({
      parent: parent.current ?? undefined,
      doc: firstText.current,
      extensions: [
        EditorView.cspNonce.of(document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')?.content ?? ''),
        EditorView.contentAttributes.of({
          'aria-label': 'File to validate',
          'aria-describedby': 'editor-keys',
          tabindex: '0',
        }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && changed(state.doc.toString())),
        EditorView.lineWrapping,
        typeThroughEditor,
        lineNumbers(),
        lintGutter(),
        history(),
        highlightActiveLine(),
        placeholder('Paste a screwdriver.yaml, an sd-template.yaml or a .cnb.yml'),
        keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap, indentWithTab]),
        yaml(),
        syntaxHighlighting(colours),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useEffect(() => {
    const editor = view.current;
    if (!editor || editor.state.doc.toString() !== checked?.yaml) return;
    const marks = (checked.diagnostics as Diagnostic[]).map((diagnostic) => ({
      ...rangeOf(diagnostic, editor.state.doc),
      severity: diagnostic.severity,
      message: [diagnostic.message, diagnostic.help].filter(Boolean).join('\n'),
    }));
    editor.dispatch(setDiagnostics(editor.state, marks));
  }, [checked]);

  useImperativeHandle(ref, () => ({
    reveal(diagnostic) {
      if (!view.current) return;
      const { from, to } = rangeOf(diagnostic, view.current.state.doc);
      view.current.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
      view.current.focus();
    },
    replace: (insert) => view.current?.dispatch({ changes: { from: 0, to: view.current.state.doc.length, insert } }),
  }));

  return (
    <div className="editor-pane">
      <div ref={parent} className="card editor" />
      <small id="editor-keys" className="muted">
        Tab indents. Escape and then Tab leaves the editor. F8 goes to the next problem.
      </small>
    </div>
  );
}
