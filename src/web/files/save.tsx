/** The dialog that saves a workspace's files, and the report of its run. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fromBase64, type WorkFile } from '../../debugger/workspace.js';
import { commandLineOf } from '../state/command-line.js';
import { download, nameBeside } from '../state/download.js';
import { startJob } from '../state/workers.js';
import { asSentence, Choice, Dialog } from '../widgets.js';
import type { JobReply } from '../worker/protocol.js';
import type { ReportFormat, WholeRun } from '../worker/run-jobs.js';

const REPORTS: Readonly<Record<ReportFormat, string>> = {
  html: 'A page with charts, and the source with its costs.',
  txt: 'What the command line prints.',
  json: 'Every figure, as data.',
};

function saveFile({ name, role, text }: WorkFile): void {
  download(name, role === 'executable' ? fromBase64(text) : text);
}

export function Save({ run, onClose }: { run: WholeRun; onClose(): void }): JSX.Element {
  const { files } = run.workspace;
  const [asked, ask] = useState<{ format: ReportFormat }>();
  const [{ progress, problem }, setReply] = useState<JobReply<'report'>>({});
  const reportName = (format: string): string => nameBeside(files[0].name, `report.${format}`);
  useEffect(() => {
    if (!asked) return undefined;
    setReply({ progress: 'Running…' });
    return startJob('report', { ...run, ...asked }, (reply) => {
      setReply(reply);
      if (reply.answer !== undefined) download(reportName(asked.format), reply.answer);
    });
  }, [asked]);
  return (
    <Dialog title="Save" onClose={onClose}>
      <div class="prose">
        <div class="menu">
          <h3>Your files</h3>
          {files.map((file) => (
            <Choice name={file.name} detail="" onChoose={() => saveFile(file)} />
          ))}
          <h3>A report of the whole run</h3>
          {(Object.keys(REPORTS) as ReportFormat[]).map((format) => (
            <Choice
              name={reportName(format)}
              detail={REPORTS[format]}
              onChoose={() => ask({ format })}
            />
          ))}
          <h3>The same run in a terminal</h3>
          <pre class="command">{commandLineOf(run.workspace)}</pre>
        </div>
        <p role="status" class={problem && 'problem'}>
          {problem ? asSentence(problem) : progress}
        </p>
      </div>
    </Dialog>
  );
}
