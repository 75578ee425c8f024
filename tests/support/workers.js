// Watches what the page asks of its workers, and makes a question last for as long as a test likes.

function intercept(stalled) {
  Object.assign(window, { stalled, questions: [] });
  const stuck = new WeakSet();
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message, ...rest) {
    const method = message.path?.[0] === "ask" ? message.argumentList[0].value : message.path?.[0];
    window.questions.push(method);
    // A worker takes one question at a time, so all behind this one wait too.
    if (window.stalled.includes(method)) stuck.add(this);
    if (!stuck.has(this)) post.call(this, message, ...rest);
  };
}

/** Before the page opens. A worker that is asked one of the `stalled` methods never answers again. */
export async function watchWorkers(page, stalled = []) {
  await page.addInitScript(intercept, stalled);
  return {
    stall: (methods) => page.evaluate((next) => Object.assign(window, { stalled: next }).stalled, methods),
    count: (method) =>
      page.evaluate((name) => window.questions.filter((each) => each === name).length, method),
  };
}
