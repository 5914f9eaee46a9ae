import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Check, Dialog } from '../widgets.js';
import type { Arrangement } from './arrangement.js';
import { type LayoutName, LAYOUTS, PANELS, panelsIn } from './layouts.js';

export function ViewMenu({ arrangement }: { arrangement: Arrangement }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const { hidden, showsCode, isLarge, adjust } = arrangement;
  const choose = (name: LayoutName): void => {
    arrangement.choose(name);
    setOpen(false);
  };
  return (
    <>
      <button class="quiet" onClick={() => setOpen(true)}>
        View
      </button>
      {isOpen && (
        <Dialog title="View" onClose={() => setOpen(false)}>
          <div class="prose">
            <div class="menu">
              {(Object.keys(LAYOUTS) as LayoutName[]).map((name) => (
                <button aria-pressed={name === arrangement.name} onClick={() => choose(name)}>
                  <b>{LAYOUTS[name].title}</b>
                  <span>{LAYOUTS[name].summary}</span>
                </button>
              ))}
            </div>
            <div class="checks" role="group" aria-label="Panels">
              {panelsIn('page').map((name) => (
                <Check isOn={!hidden.includes(name)} onFlip={() => arrangement.toggle(name)}>
                  {PANELS[name]}
                </Check>
              ))}
              <Check isOn={showsCode} onFlip={() => adjust({ showsCode: !showsCode })}>
                Machine code
              </Check>
              <Check isOn={isLarge} onFlip={() => adjust({ isLarge: !isLarge })}>
                Large type
              </Check>
            </div>
            <div class="bar spread">
              <p>Drag the gap between two panels to resize them. Point at one to enlarge it.</p>
              <button onClick={() => adjust()}>Reset this layout</button>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}
