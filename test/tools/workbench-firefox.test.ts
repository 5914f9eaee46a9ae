/**
 * The workbench in Debian's Firefox, driven over WebDriver BiDi. From 1.65, Playwright sends a
 * command that Firefox ESR 153 lacks, which is why package.json holds it at 1.64.
 */
import { firefox } from 'playwright-core';
import { useWorkbench } from './browser.js';
import { testBasics } from './workbench-basics.js';

testBasics(
  useWorkbench(() =>
    firefox.launch({ channel: 'moz-firefox', executablePath: '/usr/bin/firefox-esr' }),
  ),
);
