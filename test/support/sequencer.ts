import { BaseSequencer } from 'vitest/node';

const SLOW = /(versions|differential|exactness|dumps|isolation|languages|layers|warm-start|reset-model|act)\.test\.ts$/;

/** Starts the slowest files first, so that none of them runs alone at the end. */
export default class extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => Number(SLOW.test(b.moduleId)) - Number(SLOW.test(a.moduleId)));
  }
}
