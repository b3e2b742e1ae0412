import { createCipheriv } from "node:crypto";
import sharp from "sharp";
import { expect, test } from "vitest";
import { makeBmp, makePng } from "../../../test/support/documents.js";
import { see } from "../../../test/support/reading.js";

async function look(bytes: Buffer, pages?: string) {
  const { summary, pictures } = await see(bytes, { pages });
  const picture = pictures[0] ?? expect.unreachable();
  const { data, info } = await sharp(picture.bytes).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { ...picture, summary, size: [info.width, info.height], corner: [...data.subarray(0, 3)] };
}

function makeIco(png: Buffer) {
  const header = Buffer.from([0, 0, 1, 0, 1, 0, 4, 3, 0, 0, 1, 0, 32, 0, png.length, 0, 0, 0, 22, 0, 0, 0]);
  return Buffer.concat([header, png]);
}

test.each(["png", "jpeg", "gif", "webp"] as const)("a small %s is sent as it is", async (type) => {
  const bytes = await sharp(makePng()).toFormat(type).toBuffer();
  expect(await look(bytes)).toMatchObject({ bytes, mimeType: `image/${type}` });
});

test("other types become PNG, with their colours", async () => {
  const tiff = await sharp(makePng()).tiff({ compression: "lzw" }).toBuffer();
  const deep = await sharp(makePng()).toColourspace("rgb16").png().toBuffer();
  for (const bytes of [tiff, deep, makeBmp(), makeIco(makePng())]) {
    expect(await look(bytes)).toMatchObject({ mimeType: "image/png", size: [4, 3], corner: [200, 30, 30] });
  }
  const avif = await sharp(makePng(16, 16)).avif().toBuffer();
  expect((await look(avif)).summary).toBe("AVIF image, 16×16, shown as PNG");
});

test("a photo is turned upright and scaled down", async () => {
  const photo = await sharp(makePng(3000, 1500)).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  expect(await look(photo)).toMatchObject({
    summary: "JPEG image, 1500×3000, turned upright, scaled to 1000×2000",
    size: [1000, 2000],
  });
});

test("a thin image keeps at least one pixel", async () => {
  expect((await look(makePng(9000, 1))).size).toEqual([2000, 1]);
});

test("a picture that packs badly shrinks until it fits 3.5 MB", async () => {
  const noise = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(1300 * 1300 * 3));
  const png = await sharp(noise, { raw: { width: 1300, height: 1300, channels: 3 } })
    .png()
    .toBuffer();
  const { bytes, size } = await look(png);
  expect(bytes.length).toBeLessThanOrEqual(3_500_000);
  expect(size[0]).toBeGreaterThan(900);
});

test("an animation gives its first frame, or the one asked for", async () => {
  const frames = [makePng(4, 3, [255, 0, 0]), makePng(4, 3, [0, 0, 255])];
  const gif = await sharp(frames, { join: { animated: true } })
    .gif()
    .toBuffer();
  expect(await look(gif)).toMatchObject({ corner: [255, 0, 0], summary: expect.stringContaining("frame 1 of 2") });
  expect((await look(gif, "2")).corner).toEqual([0, 0, 255]);
});

test("a damaged or oversized image is refused with the cause", async () => {
  const jpeg = await sharp(makePng(600, 600)).jpeg().toBuffer();
  for (const bytes of [makePng(300, 300).subarray(0, 200), jpeg.subarray(0, -900), makeBmp(50, 50).subarray(0, 99)]) {
    await expect(see(bytes)).rejects.toMatchObject({ code: "damaged" });
  }
  await expect(see(makePng(4, 3, undefined, { width: 60_000, height: 60_000 }))).rejects.toThrow("60000×60000 pixels");
});
