declare const PINFOLD_VERSION: string | undefined;

/** The build fills this in from package.json. */
export const VERSION: string = typeof PINFOLD_VERSION === "string" ? PINFOLD_VERSION : "0.0.0";
