// Runs in the page before its own scripts. It watches WebGL and frames from outside, so tests need no hooks in the page.

/** Counts WebGL objects that are alive. It is also run in workers. */
export function countGlObjects() {
  const alive = (globalThis.glAlive = { Buffer: 0, Texture: 0, Program: 0, Framebuffer: 0, VertexArray: 0 });
  const gl = WebGL2RenderingContext.prototype;
  for (const kind of Object.keys(alive)) {
    const [create, remove] = [gl[`create${kind}`], gl[`delete${kind}`]];
    const made = new WeakSet();
    gl[`create${kind}`] = function () {
      const object = create.call(this);
      made.add(object);
      alive[kind]++;
      return object;
    };
    gl[`delete${kind}`] = function (object) {
      if (made.delete(object)) alive[kind]--;
      return remove.call(this, object);
    };
  }
}

export function spyOnFrames() {
  const spy = (globalThis.spy = {
    /** Of the last frame that drew anything. */
    drawCalls: 0,
    frames: 0,
    /** While true, the page gets no frames, as in a hidden tab. */
    hidden: false,
    /** Added to every frame. */
    delayMs: 0,
    /** While true, draw calls are counted but not made. */
    dry: false,
    /** Script time of each frame that drew anything. */
    scriptMs: [],
  });

  let calls = 0;
  const gl = WebGL2RenderingContext.prototype;
  for (const name of ['drawArrays', 'drawElements', 'drawArraysInstanced', 'drawElementsInstanced']) {
    const draw = gl[name];
    gl[name] = function (...args) {
      calls++;
      if (!spy.dry) draw.apply(this, args);
    };
  }

  const request = requestAnimationFrame;
  globalThis.requestAnimationFrame = (callback) =>
    request(function frame(time) {
      if (spy.hidden) return void request(frame);
      const began = performance.now();
      calls = 0;
      callback(time);
      if (calls === 0) return;
      spy.drawCalls = calls;
      spy.frames++;
      spy.scriptMs.push(performance.now() - began);
      while (performance.now() < began + spy.delayMs);
    });

  // So that the last frame can be read.
  const getContext = HTMLCanvasElement.prototype.getContext;
  HTMLCanvasElement.prototype.getContext = function (type, options) {
    return getContext.call(this, type, type === 'webgl2' ? { ...options, preserveDrawingBuffer: true } : options);
  };
}
