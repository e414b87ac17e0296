import type { Delivered } from "../../domain/market/delivered.ts";
import type { SettingsFile } from "../../domain/market/settings.ts";
import { type Setting, type SettingValue, settingsOverTime } from "../../domain/master-data/settings-view.ts";
import { readRegister } from "../../storage/registers.ts";
import type { Records } from "./records.ts";
import { filesOf, type SourceFile, tagFor } from "./sources.ts";

export interface SettingsView {
  readonly settings: readonly (Omit<Setting, "values"> & {
    readonly values: readonly (Omit<SettingValue, "delivery"> & { readonly delivery?: string })[];
  })[];
  readonly files: readonly SourceFile[];
}

export function readSettingsFiles({ platform, accepted }: Records): Promise<Delivered<SettingsFile>[]> {
  return readRegister<SettingsFile>(platform.table, "config", accepted);
}

export async function viewSettings(records: Records): Promise<SettingsView> {
  const files = await readSettingsFiles(records);
  // What single grid operators have chosen is not for other partners.
  const shown = settingsOverTime(files).filter(
    ({ setting }) => records.viewer.party === undefined || !setting.endsWith("ByGrid"),
  );
  const settings = shown.map((one) => ({
    ...one,
    values: one.values.map(({ from, value, delivery }) => ({
      from,
      // The first publication has fixed it, whatever the files say.
      value: one.setting === "timeZone" ? records.config.timeZone : value,
      delivery: delivery && tagFor(records, delivery),
    })),
  }));
  const deliveries = files.map(({ delivery }) => delivery);
  return { settings, files: await filesOf(records, deliveries) };
}
