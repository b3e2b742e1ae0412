// Steps in around every file operation that changes something. Import it before the code that it is to disturb.
import fs from "node:fs";

const OPERATIONS = ["mkdirSync", "rmdirSync", "unlinkSync", "renameSync", "symlinkSync", "ftruncateSync", "fchmodSync"];

let disturb = () => {};

/**
 * Runs `action(name)` at a point: the nth from now, or the first with that name. Gives a function that calls it off,
 * and tells whether the point came.
 */
export function atPoint(point, action) {
  let [points, came] = [0, false];
  disturb = (name) => {
    if (came || (++points !== point && name !== point)) return;
    came = true;
    action(name);
  };
  return () => {
    disturb = () => {};
    return came;
  };
}

const original = { ...fs };

for (const name of OPERATIONS) {
  fs[name] = (...args) => {
    disturb(name);
    return original[name](...args);
  };
}

fs.openSync = (path, flags, ...rest) => {
  if (flags === "wx") disturb("create");
  return original.openSync(path, flags, ...rest);
};

// The point comes half way through a write.
fs.writeSync = (descriptor, bytes, ...rest) => {
  if (descriptor <= 2 || rest.length > 0) return original.writeSync(descriptor, bytes, ...rest);
  const half = original.writeSync(descriptor, bytes.subarray(0, bytes.length >> 1));
  disturb("write");
  return half + original.writeSync(descriptor, bytes.subarray(half));
};

for (const name of ["fsync", "unlink"]) {
  fs[name] = (subject, callback) => {
    try {
      disturb(name);
      original[name](subject, callback);
    } catch (error) {
      callback(error);
    }
  };
}
