import * as core from '@actions/core';
import { formatDuration } from '../base/format.ts';
import type { Journal, Section } from '../rig/host.ts';
import { jobLog } from './log.ts';

interface Group {
  title: string;
  /** What was reported while another group had the log. */
  held: (() => void)[];
  closed: boolean;
}

export interface GroupedJournal extends Journal {
  /** Writes whatever is still held, and leaves no group open. */
  end(): void;
}

/** Log groups can neither nest nor interleave, so one is written as it happens and the others wait their turn. */
export function groupedJournal(): GroupedJournal {
  let live: Group | undefined;
  const waiting: Group[] = [];
  const ungrouped: (() => void)[] = [];

  function advance(): void {
    while (!live || live.closed) {
      if (live) core.endGroup();
      for (const write of ungrouped.splice(0)) write();
      const finished = waiting.findIndex((group) => group.closed);
      [live] = waiting.splice(Math.max(finished, 0), 1);
      if (!live) return;
      core.startGroup(live.title);
      for (const write of live.held.splice(0)) write();
    }
  }

  function outsideGroups(write: () => void): void {
    if (live) ungrouped.push(write);
    else write();
  }

  function open(database: string, phase: string): Section {
    const group: Group = { title: `${database}: ${phase}`, held: [], closed: false };
    const inGroup = (write: () => void): void => {
      if (group === live) write();
      else if (group.closed) outsideGroups(write);
      else group.held.push(write);
    };
    const started = performance.now();
    waiting.push(group);
    advance();
    return {
      info: (message) => inGroup(() => jobLog.info(message)),
      warn: (message, place) => inGroup(() => jobLog.warn(message, place)),
      debug: (message) => inGroup(() => jobLog.debug(message)),
      close(): void {
        const took = formatDuration(performance.now() - started);
        inGroup(() => jobLog.info(`Took ${took}.`));
        group.closed = true;
        advance();
      },
    };
  }

  return {
    open,
    info: (message) => outsideGroups(() => jobLog.info(message)),
    warn: jobLog.warn,
    debug: jobLog.debug,
    mask: core.setSecret,
    end(): void {
      for (const group of [live, ...waiting]) if (group) group.closed = true;
      advance();
    },
  };
}
