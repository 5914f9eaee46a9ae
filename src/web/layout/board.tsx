/** The panels in their places, with the means to resize, enlarge and hide them. */
import { type ComponentChildren, Fragment, type JSX } from 'preact';
import { classes, IconButton } from '../widgets.js';
import type { Arrangement } from './arrangement.js';
import {
  type GroupName,
  GROUPS,
  isGroup,
  type PanelName,
  PANELS,
  panelsIn,
  type PartName,
} from './layouts.js';
import { Splitter } from './splitter.js';

interface Props {
  readonly arrangement: Arrangement;
  /** What each panel holds, or null if it has no use for now. A group that is here shows this in place of its parts. */
  readonly contents: Partial<Record<PartName, ComponentChildren>>;
  /** For the panels that are charts. */
  readonly savers: Partial<Record<PanelName, (panel: Element) => void>>;
}

type PartProps<Name> = Props & { readonly name: Name };

function isShown(name: PartName, props: Props): boolean {
  const { hidden, enlarged } = props.arrangement;
  if (isGroup(name))
    return name in props.contents || GROUPS[name].parts.some((part) => isShown(part, props));
  if (props.contents[name] === null) return false;
  if (!enlarged || props.contents[enlarged] === null) return !hidden.includes(name);
  // A picture of the machine keeps the sentence that explains it.
  return name === enlarged || (name === 'story' && panelsIn('machine').includes(enlarged));
}

function Tools({ name, arrangement, savers }: PartProps<PanelName>): JSX.Element {
  const title = PANELS[name];
  const isEnlarged = arrangement.enlarged === name;
  return (
    <div class="tools">
      {savers[name] && (
        <IconButton
          icon="save"
          label={`Save ${title} as a picture`}
          onClick={(button) => savers[name]?.(button.closest('.cell') ?? button)}
        />
      )}
      <IconButton
        icon={isEnlarged ? 'shrink' : 'enlarge'}
        label={`${isEnlarged ? 'Shrink' : 'Enlarge'} ${title}`}
        onClick={() => arrangement.enlarge(isEnlarged ? undefined : name)}
      />
      <IconButton icon="close" label={`Hide ${title}`} onClick={() => arrangement.toggle(name)} />
    </div>
  );
}

function Parts(props: PartProps<GroupName>): JSX.Element {
  const { sizes, adjust, usual } = props.arrangement;
  const { across, parts } = GROUPS[props.name];
  const shown = parts.filter((part) => isShown(part, props));
  const splitterBefore = (second: PartName): JSX.Element | null => {
    const first = shown[shown.indexOf(second) - 1];
    const [a, b] = [sizes[first], sizes[second]];
    if (!a || !b) return null;
    const move = (share?: number): void =>
      adjust({
        sizes: {
          ...sizes,
          [first]: share ? share * (a + b) : usual[first],
          [second]: share ? (1 - share) * (a + b) : usual[second],
        },
      });
    const label = `${across ? 'Width' : 'Height'} of ${PANELS[panelsIn(first)[0]]}`;
    return <Splitter label={label} across={across} share={a / (a + b)} onMove={move} />;
  };
  return (
    <>
      {parts.map((part) => (
        <Fragment key={part}>
          {splitterBefore(part)}
          <Part {...props} name={part} />
        </Fragment>
      ))}
    </>
  );
}

function Part(props: PartProps<PartName>): JSX.Element {
  const { name, arrangement, contents } = props;
  const size = arrangement.sizes[name];
  const shown = isShown(name, props);
  const style = { '--share': size };
  if (isGroup(name) && !(name in contents)) {
    const kind = GROUPS[name].across ? 'across' : 'down';
    return (
      <div class={`group ${kind} of-${name}`} style={style} hidden={!shown}>
        <Parts {...props} name={name} />
      </div>
    );
  }
  // The editor stays while it is hidden, and so keeps what can be undone.
  return (
    <div
      class={classes(
        `cell of-${name}`,
        !size && 'snug',
        arrangement.enlarged === name && 'enlarged',
      )}
      style={style}
      hidden={!shown}
    >
      {(shown || name === 'source') && contents[name]}
      {!isGroup(name) && name !== 'story' && <Tools {...props} name={name} />}
    </div>
  );
}

export function Board(props: Props): JSX.Element {
  return <Part {...props} name="page" />;
}
