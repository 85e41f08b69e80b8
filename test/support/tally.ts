/** Ends a run with the suites that could not run, by name, and one line of totals. */
export default class Tally {
  onTestRunEnd(modules, errors) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const inState = (state) => tests.filter((test) => test.result().state === state);
    const notRun = inState('skipped').filter(({ name }) => name.startsWith('not run'));
    if (notRun.length > 0)
      console.log(['Suites that were not run:', ...notRun.map(({ fullName }) => fullName)].join('\n  '));
    const broken = modules
      .flatMap((module) => [module, ...module.children.allSuites()])
      .flatMap((suite) => suite.errors());
    const failed = inState('failed').length + broken.length + errors.length;
    console.log(`${inState('passed').length} passed, ${failed} failed, ${inState('skipped').length} skipped`);
  }
}
