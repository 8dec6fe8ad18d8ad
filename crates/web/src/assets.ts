// The engine and its worker. The site has them as files beside the page. A page that is opened from a disk may load no
// such file, so procchain.html carries them inside.

function carried(id: string): string | undefined {
  return document.getElementById(id)?.textContent ?? undefined;
}

async function engineBytes(): Promise<ArrayBuffer> {
  const packed = carried("carried-engine");
  if (packed) {
    const bytes = Uint8Array.from(atob(packed), (byte) => byte.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  const response = await fetch("engine.wasm");
  if (!response.ok) throw new Error(`engine.wasm: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

export async function compile(): Promise<WebAssembly.Module> {
  // Compiling while it streams would need the right MIME type, which not every static host sends.
  return WebAssembly.compile(await engineBytes());
}

let address: string | undefined;

export function workerAddress(): string {
  const code = carried("carried-worker");
  address ??= code ? URL.createObjectURL(new Blob([code], { type: "text/javascript" })) : "worker.js";
  return address;
}
