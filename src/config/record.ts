/** The defaults of the keys under `record`. They stand apart from the schema, which a hook has no time to load. */
export const RECORD_DEFAULTS = {
  exclude: [] as string[],
  include: [] as string[],
  maxFileSize: 20 * 2 ** 20,
  maxFiles: 200_000,
  maxSize: 2 * 2 ** 30,
  allowHome: false,
  labels: true,
};
