// deepagents tells a file's type by its name, and does not export how.
import { extname } from "node:path";

const BINARY = byExtension({
  "image/png": "png",
  "image/jpeg": "jpg jpeg",
  "image/gif": "gif",
  "image/webp": "webp",
  "image/heic": "heic",
  "image/heif": "heif",
  "audio/mpeg": "mp3",
  "audio/wav": "wav",
  "audio/aiff": "aiff",
  "audio/aac": "aac",
  "audio/ogg": "ogg",
  "audio/flac": "flac",
  "video/mp4": "mp4",
  "video/webm": "webm",
  "video/mpeg": "mpeg mpg",
  "video/quicktime": "mov",
  "video/x-msvideo": "avi",
  "video/x-flv": "flv",
  "video/x-ms-wmv": "wmv",
  "video/3gpp": "3gpp",
  "application/pdf": "pdf",
  "application/vnd.ms-powerpoint": "ppt",
  "application/vnd.openxmlformats-officedocument.presentationml.presentation": "pptx",
});

const TEXT = byExtension({
  "text/markdown": "md markdown",
  "text/html": "html htm",
  "text/css": "css",
  "text/csv": "csv",
  "text/xml": "xml",
  "image/svg+xml": "svg",
  "application/json": "json",
  "application/javascript": "js mjs cjs",
});

export function typeByName(path: string): { mimeType: string; isBinary: boolean } {
  const extension = extname(path).toLowerCase();
  return { mimeType: BINARY.get(extension) ?? TEXT.get(extension) ?? "text/plain", isBinary: BINARY.has(extension) };
}

function byExtension(types: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(types).flatMap(([type, names]) => names.split(" ").map((name) => [`.${name}`, type])));
}
