import { render } from 'preact';
import { App } from './app.js';
import { openingWork } from './state/saved-work.js';
import './styles/theme.css';
import './styles/layout.css';
import './styles/board.css';
import './styles/dialogs.css';
import './styles/editor.css';
import './styles/machine.css';
import './styles/translation.css';
import './styles/clock.css';
import './styles/tables.css';
import './styles/owners.css';
import './styles/backing.css';
import './styles/tabs.css';
import './styles/narrow.css';

void openingWork().then((opening) => render(<App opening={opening} />, document.body));
