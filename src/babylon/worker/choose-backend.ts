import type { FieldBackend } from '../../field/backend.js';
import { createCpuBackend } from '../../field/cpu-backend.js';
import { closeWebGl, openWebGl, type WebGl } from '../../field/transform/webgl.js';
import type { FieldChoice, FieldStatus } from './field-choice.js';

export interface ChosenBackend {
  backend: FieldBackend;
  readonly status: FieldStatus;
}

const messageOf = (cause: unknown): string => (cause instanceof Error ? cause.message : String(cause));

/** `onFallback` is told if gpu.js was asked for or chosen and does not run, now or later. */
export async function chooseBackend(choice: FieldChoice, onFallback: (reason: string) => void): Promise<ChosenBackend> {
  let backend = createCpuBackend();
  let reason = "`field` is 'cpu'";
  const fallBack = (cause: unknown): void => onFallback((reason = messageOf(cause)));
  let webGl: WebGl | undefined;
  try {
    if (choice !== 'cpu') {
      webGl = openWebGl();
      reason = `WebGL runs ${webGl.isSoftware ? 'in software' : 'on a GPU'}: ${webGl.renderer}`;
    }
    if (webGl && (choice === 'gpu' || !webGl.isSoftware)) {
      const { createGpuBackend } = await import('../../field/gpu-backend.js');
      backend = await createGpuBackend(fallBack, webGl.context);
    }
  } catch (error) {
    if (choice === 'auto' && !webGl) reason = messageOf(error);
    else fallBack(error);
  }
  if (webGl && backend.name === 'cpu') closeWebGl(webGl.context);
  return {
    backend,
    get status() {
      return { backend: backend.name, reason };
    },
  };
}
