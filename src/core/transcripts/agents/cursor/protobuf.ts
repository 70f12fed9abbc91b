/** The length-delimited values of one field of a Protocol Buffers message, up to the first damage. */
export function valuesOf(message: Buffer, field: number): Buffer[] {
  const values: Buffer[] = [];
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let shift = 0; shift < 70 && at < message.length; shift += 7) {
      const byte = message.readUInt8(at++);
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
    return NaN;
  };
  while (at < message.length) {
    const tag = varint();
    const wireType = tag % 8;
    if (wireType === 0) {
      varint();
      continue;
    }
    const length = wireType === 2 ? varint() : wireType === 1 ? 8 : wireType === 5 ? 4 : NaN;
    if (!(at + length <= message.length)) break;
    if (tag === field * 8 + 2) values.push(message.subarray(at, at + length));
    at += length;
  }
  return values;
}
