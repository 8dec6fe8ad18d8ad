// Copying a text that takes a moment to make.

/**
 * Resolves to whether it was copied. Safari allows that only within the click itself, so the write begins before the
 * text is there.
 */
export async function copy(text: Promise<string>): Promise<boolean> {
  try {
    const blob = text.then((text) => new Blob([text], { type: "text/plain" }));
    // The caller hears of a failure from `text` itself.
    blob.catch(() => {});
    await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    return true;
  } catch {
    // Firefox had no `ClipboardItem` before version 127.
    return text
      .then((text) => navigator.clipboard.writeText(text))
      .then(
        () => true,
        () => false,
      );
  }
}
