import { isSoftwareRenderer, ROW_LENGTH, ROWS, type GpuLink, type Kernel, type ReadBack } from './gpu-link.js';

/** A context that can compute the field. Throws if there is none. */
export function openWebGl(): GpuLink {
  const open = (failIfMajorPerformanceCaveat: boolean): WebGL2RenderingContext | null => {
    if (typeof OffscreenCanvas === 'undefined') return null;
    const options = { alpha: false, antialias: false, depth: false, failIfMajorPerformanceCaveat };
    return new OffscreenCanvas(1, 1).getContext('webgl2', options);
  };
  // A browser that hides its renderer's name still refuses this on a slow one.
  const fast = open(true);
  const context = fast ?? open(false);
  if (!context?.getExtension('EXT_color_buffer_float')) throw new Error('WebGL2 with float textures is not available');
  let renderer = String(context.getParameter(context.RENDERER));
  // Firefox gives the name there, and warns of the extension.
  const details = renderer === 'WebKit WebGL' && context.getExtension('WEBGL_debug_renderer_info');
  if (details) renderer = String(context.getParameter(details.UNMASKED_RENDERER_WEBGL));
  return new WebGlLink(context, renderer, !fast || isSoftwareRenderer(renderer));
}

class WebGlLink implements GpuLink {
  readonly api = 'WebGL';
  readonly settings: GpuLink['settings'];
  /** Four values to a pixel, for a quarter of the bytes to read back. */
  readonly kernelSettings = { last: { optimizeFloatMemory: true } };
  /** How much of an output the next run computes, 0 to 1. */
  private share = 1;
  private pixels = new Float32Array(0);

  constructor(
    private readonly context: WebGL2RenderingContext,
    readonly renderer: string,
    readonly isSoftware: boolean,
  ) {
    // gpu.js resizes its canvas for each output. Nothing is drawn there, so it gets one that has no pixels.
    this.settings = { canvas: new OffscreenCanvas(1, 1), context, mode: 'webgl2' };
    // Its own way to a smaller output makes a new texture. So the scissor box, which it sets for each run, is cut short.
    const scissor = context.scissor.bind(context);
    context.scissor = (x, y, width, height) => scissor(x, y, width, Math.ceil(height * this.share));
  }

  limit(_: Kernel, rows: number): void {
    this.share = rows / ROWS;
  }

  /** From the last pass's framebuffer, which is still bound. gpu.js would read all of it, into a new array. */
  createReadBack(output: unknown): ReadBack {
    const { context } = this;
    const [width] = (output as { size: Int32Array }).size;
    const { PIXEL_PACK_BUFFER } = context;
    const buffer = context.createBuffer();
    return async (count, use) => {
      const height = Math.ceil(count / (4 * width));
      context.bindBuffer(PIXEL_PACK_BUFFER, buffer);
      // Chromium copies the whole buffer to this process, so it is no larger than it must be.
      context.bufferData(PIXEL_PACK_BUFFER, 16 * width * height, context.STREAM_READ);
      context.readPixels(0, 0, width, height, context.RGBA, context.FLOAT, 0);
      await this.finish();
      if (this.pixels.length === 0) this.pixels = new Float32Array(ROW_LENGTH * ROWS);
      context.bindBuffer(PIXEL_PACK_BUFFER, buffer);
      context.getBufferSubData(PIXEL_PACK_BUFFER, 0, this.pixels, 0, count);
      this.requireContext();
      use(this.pixels.subarray(0, count));
    };
  }

  /** Browsers allow few contexts at a time, and losing one frees all that is in it. */
  close(): void {
    if (!this.context.isContextLost()) this.context.getExtension('WEBGL_lose_context')?.loseContext();
  }

  /** Settles once the GPU has done all that it was given. WebGL has no event for that. */
  private async finish(): Promise<void> {
    const { context } = this;
    const fence = context.fenceSync(context.SYNC_GPU_COMMANDS_COMPLETE, 0)!;
    context.flush();
    do {
      await new Promise((resolve) => setTimeout(resolve, 1));
      this.requireContext();
    } while (context.getSyncParameter(fence, context.SYNC_STATUS) !== context.SIGNALED);
    context.deleteSync(fence);
  }

  /** A lost context reads nothing, without a sign. */
  private requireContext(): void {
    if (this.context.isContextLost()) throw new Error('the WebGL context was lost');
  }
}
