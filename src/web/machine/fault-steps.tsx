import type { JSX } from 'preact';
import type { FaultPath } from '../../debugger/inspect/fault-path.js';
import { classes, Panel } from '../widgets.js';

export function FaultSteps({
  path: { name, reference, active, inHandler, stages },
}: {
  path: FaultPath;
}): JSX.Element {
  const title = active ? `This ${name}` : reference ? `The last ${name}` : 'The steps of a fault';
  return (
    <Panel title={title} class={classes('steps', active && 'active', inHandler && 'by-handler')}>
      <ol tabIndex={0}>
        {stages.map((stage) => (
          <li class={stage.state} aria-current={stage.state === 'current' ? 'step' : undefined}>
            <span>{stage.title}</span>
            <small>{stage.detail}</small>
          </li>
        ))}
      </ol>
    </Panel>
  );
}
