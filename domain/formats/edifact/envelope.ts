import { type Problems, UnreadableFile } from "../../intake/problems.ts";
import { cutOff, type SegmentReader } from "./scanner.ts";
import type { Segment } from "./segment.ts";
import type { Bound } from "./usual-bound.ts";

/** What a UNB says of the messages after it. */
export interface Interchange {
  /** `YYYYMMDDhhmm`, on the sender's clock. */
  readonly preparedAt: string;
  readonly isTest: boolean;
}

/** Takes the segments between one UNH and its UNT. */
export interface MessageReader extends SegmentReader {
  end(): void;
}

export type OpenMessage = (header: Segment, interchange: Interchange | undefined) => MessageReader;

interface Opened<Content> {
  readonly content: Content;
  readonly reference: string;
  readonly position: number;
}

const TEST_INDICATOR = 11;

/** Follows UNB, UNH, UNT and UNZ. A missing end is an error; a wrong count only warns, since real files have them. */
export class Envelope implements SegmentReader {
  readonly #problems: Problems;
  readonly #openMessage: OpenMessage;
  #interchange: Opened<Interchange> | undefined;
  #message: Opened<MessageReader> | undefined;
  #messageCount = 0;
  #groupCount = 0;

  constructor(problems: Problems, openMessage: OpenMessage) {
    this.#problems = problems;
    this.#openMessage = openMessage;
  }

  read(segment: Segment): void {
    if (this.#message === undefined) this.#readBetweenMessages(segment);
    else if (endsMessage(segment.tag)) this.#endMessage(this.#message, segment);
    else this.#message.content.read(segment);
  }

  takeBound(bound: Bound, epochMs: number): boolean {
    return this.#message?.content.takeBound(bound, epochMs) ?? false;
  }

  end(position: number): void {
    if (this.#message) throw cutOff(`message ${this.#message.reference} has no UNT`, position);
    if (this.#interchange) throw cutOff(`interchange ${this.#interchange.reference} has no UNZ`, position);
  }

  #readBetweenMessages(segment: Segment): void {
    if (segment.tag === "UNB") this.#startInterchange(segment);
    else if (segment.tag === "UNH") this.#startMessage(segment);
    else if (segment.tag === "UNZ") this.#endInterchange(segment);
    else if (segment.tag === "UNG") this.#groupCount++;
    else if (segment.tag !== "UNE") {
      const fault = { message: "a segment stands outside of any message", value: segment.tag, expected: "UNH or UNZ" };
      throw new UnreadableFile({ segment: segment.position, ...fault });
    }
  }

  #startInterchange(segment: Segment): void {
    this.end(segment.position);
    const [date = "", time = ""] = segment.components(4);
    const preparedAt = `${date.length === 6 ? "20" : ""}${date}${time}`;
    const content = { preparedAt, isTest: segment.code(TEST_INDICATOR) === "1" };
    this.#interchange = { content, reference: segment.text(5), position: segment.position };
    this.#messageCount = 0;
    this.#groupCount = 0;
  }

  #endInterchange(segment: Segment): void {
    if (this.#interchange) this.#checkTrailer(segment, this.#groupCount || this.#messageCount, this.#interchange);
    this.#interchange = undefined;
  }

  #startMessage(segment: Segment): void {
    if (this.#interchange === undefined) {
      const message = "a message comes without UNB and UNZ, so a missing one would go unnoticed";
      this.#problems.warnOnce("no interchange", { ...segment.place, message });
    }
    const content = this.#openMessage(segment, this.#interchange?.content);
    this.#message = { content, reference: segment.text(1), position: segment.position };
    this.#messageCount++;
  }

  #endMessage(message: Opened<MessageReader>, segment: Segment): void {
    if (segment.tag !== "UNT") throw cutOff(`message ${message.reference} has no UNT`, segment.position);
    message.content.end();
    this.#checkTrailer(segment, segment.position - message.position + 1, message);
    this.#message = undefined;
  }

  #checkTrailer(trailer: Segment, count: number, { reference }: Opened<unknown>): void {
    const stated = trailer.text(1);
    const repeated = trailer.text(2);
    if (Number(stated) !== count) {
      const message = `the number of ${trailer.tag === "UNT" ? "segments" : "messages"} is not as stated`;
      this.#problems.warn({ ...trailer.place, message, value: stated, expected: String(count) });
    }
    if (repeated !== reference) {
      const message = "the reference differs from the header's";
      this.#problems.warn({ ...trailer.place, message, value: repeated, expected: reference });
    }
  }
}

/** Any but UNT does so too early. */
function endsMessage(tag: string): boolean {
  return tag[0] === "U" && tag !== "UNS";
}
