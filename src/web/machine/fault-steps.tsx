import type { JSX } from 'preact';
import type { FaultPath } from '../../debugger/inspect/fault-path.js';
import { classes, Panel } from '../widgets.js';

export function FaultSteps({
  path: { reference, active, stages },
}: {
  path: FaultPath;
}): JSX.Element {
  const title = active ? 'This fault' : reference ? 'The last fault' : 'The steps of a fault';
  return (
    <Panel title={title} class={classes('steps', active && 'active')}>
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
