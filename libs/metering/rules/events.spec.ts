import fc from 'fast-check';
import { reachOf, ReadingsReceived } from './events';

test("an event's reach is read as a full parse would read it, whatever its texts hold", () => {
  const texts = fc.string({ unit: fc.constantFrom(',"reach":', '{', '}', '"', '\\', 'a') });
  fc.assert(
    fc.property(texts, fc.nat(44_640), (delivery, minute) => {
      const reach = { activeImport: minute };
      const event = ReadingsReceived.draft({ delivery, reach, wh: { activeImport: [1, null] } } as never);
      expect(reachOf(event)).toEqual(JSON.parse(event.data).reach);
    }),
    { seed: 1 },
  );
});
