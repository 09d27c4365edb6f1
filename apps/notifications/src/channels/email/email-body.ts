import { explanationOf, failedStepOf, type Notice } from '../../notices/notice';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);

export function emailBody(subject: string, notice: Notice, logTail: string[]): { text: string; html: string } {
  const { commit, repository, pullRequest, causeMessage } = notice.run;
  const explanation = explanationOf(notice);
  const facts = Object.entries({
    Branch: commit?.origin?.ref.startsWith('refs/tags/') ? undefined : repository.branch,
    'Pull request': pullRequest && `${pullRequest.number} ${pullRequest.title ?? ''}`.trim(),
    Commit: commit && `${commit.sha.slice(0, 8)} ${commit.message.split('\n')[0]}`,
    Author: commit?.author.name,
    Cause: causeMessage,
  }).filter((fact): fact is [string, string] => Boolean(fact[1]));
  const caption = logTail.length > 0 && `The end of the log of step "${failedStepOf(notice)?.name}":`;

  const text = [
    explanation,
    caption && `${caption}\n\n${logTail.map((line) => `    ${line}`).join('\n')}`,
    facts.map(([name, value]) => `${name}: ${value}`).join('\n'),
    notice.url,
  ];
  const rows = facts.map(([name, value]) => `<tr><th align="left">${name}</th><td>${escape(value)}</td></tr>`);
  const html = [
    `<h2><a href="${escape(notice.url)}">${escape(subject)}</a></h2>`,
    explanation && `<p>${escape(explanation)}</p>`,
    caption && `<p>${escape(caption)}</p><pre style="white-space:pre-wrap">${escape(logTail.join('\n'))}</pre>`,
    `<table cellpadding="4">${rows.join('')}</table>`,
  ];
  return { text: `${text.filter(Boolean).join('\n\n')}\n`, html: html.filter(Boolean).join('\n') };
}
