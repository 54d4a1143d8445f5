/** By the name that WebGL gives. */
export const isSoftwareRenderer = (name: string): boolean =>
  /swiftshader|llvmpipe|softpipe|software|basic render/i.test(name);

export interface WebGl {
  context: WebGL2RenderingContext;
  renderer: string;
  isSoftware: boolean;
}

/** A context that can compute the field. Throws if there is none. */
export function openWebGl(): WebGl {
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
  return { context, renderer, isSoftware: !fast || isSoftwareRenderer(renderer) };
}

/** Browsers allow few contexts at a time, and losing one frees all that is in it. */
export function closeWebGl(context: WebGL2RenderingContext): void {
  if (!context.isContextLost()) context.getExtension('WEBGL_lose_context')?.loseContext();
}
