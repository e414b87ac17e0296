import { type Delivered, type Delivery, inReceiptOrder } from "../market/delivered.ts";
import type { DocumentStamp } from "../market/records.ts";
import { absentValues, type Values } from "./block.ts";

/** Values that start at a cell: a quarter-hour or a day number, the same for all layers of a series. */
export interface Cells extends Values {
  readonly first: number;
  readonly stamp: DocumentStamp;
  /** It lies under all others, whenever it arrived. */
  readonly yields?: true;
}

export type Layer = Delivered<Cells>;

/**
 * What counts in `length` cells from `first`: the later delivery wins, cell by cell, unless its sender had already
 * sent a newer document for that cell, or it is of a later auction.
 * The result may be a layer's own arrays, so copy it before changing it.
 */
export function overlay(layers: readonly Layer[], first: number, length: number): Values {
  const only = layers.length === 1 ? layers[0]?.content : undefined;
  if (only?.first === first && only.values.length === length) return only;
  const result = absentValues(length);
  const ordered = bottomFirst(layers);
  for (const [index, layer] of ordered.entries()) {
    const { values, quality, first: layerFirst, commonQuality } = layer.content;
    const from = Math.max(first, layerFirst) - layerFirst;
    const to = Math.min(first + length, layerFirst + values.length) - layerFirst;
    if (from >= to) continue;
    const newer = newerDocuments(layer, ordered, index);
    const shift = layerFirst - first;
    if (newer.length === 0 && commonQuality !== undefined) {
      result.values.set(values.subarray(from, to), from + shift);
      result.quality.set(quality.subarray(from, to), from + shift);
      continue;
    }
    for (let cell = from; cell < to; cell++) {
      if (Number.isNaN(values[cell]) || newer.some((other) => gives(other, layerFirst + cell))) continue;
      result.values[cell + shift] = values[cell] as number;
      result.quality[cell + shift] = quality[cell] as number;
    }
  }
  return result;
}

/** The layer whose value `overlay` takes for a cell. */
export function winningLayer(layers: readonly Layer[], cell: number): Layer | undefined {
  const ordered = bottomFirst(layers.filter((layer) => gives(layer, cell)));
  return ordered.findLast((layer, index) => newerDocuments(layer, ordered, index).length === 0);
}

export function deliveriesAt(layers: readonly Layer[], cell: number): Delivery[] {
  const layer = winningLayer(layers, cell);
  return layer ? [layer.delivery] : [];
}

/** Puts a later auction under an earlier one, whenever they were created or received. */
export function compareAuctions(left: DocumentStamp, right: DocumentStamp): number {
  return (right.auction ?? 1) - (left.auction ?? 1);
}

function bottomFirst(layers: readonly Layer[]): Layer[] {
  return inReceiptOrder(layers).sort(
    ({ content: left }, { content: right }) =>
      compareAuctions(left.stamp, right.stamp) || Number(right.yields ?? false) - Number(left.yields ?? false),
  );
}

function gives({ content }: Layer, cell: number): boolean {
  return !Number.isNaN(content.values[cell - content.first] ?? Number.NaN);
}

/** The overlapping documents that the layer's sender created after it, though they arrived before it. */
function newerDocuments(layer: Layer, ordered: readonly Layer[], index: number): Layer[] {
  const { first, values, stamp } = layer.content;
  if (stamp.createdAt === undefined && stamp.version === undefined) return [];
  return ordered.filter(
    ({ delivery, content }, otherIndex) =>
      otherIndex < index &&
      content.first < first + values.length &&
      first < content.first + content.values.length &&
      delivery.sender === layer.delivery.sender &&
      isNewer(content.stamp, stamp),
  );
}

function isNewer(left: DocumentStamp, right: DocumentStamp): boolean {
  if (compareAuctions(left, right) !== 0) return false;
  const areVersions = left.id !== undefined && left.id === right.id && left.version !== right.version;
  if (areVersions) return (left.version ?? 0) > (right.version ?? 0);
  return (left.createdAt ?? -Infinity) > (right.createdAt ?? Infinity);
}
