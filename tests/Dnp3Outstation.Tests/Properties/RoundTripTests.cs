using CsCheck;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tests.Properties;

/// <summary>What is written is read back, for every variation. VariationTests has the layouts themselves.</summary>
public sealed class RoundTripTests
{
    private const long LatestTime = (1L << 48) - 1;

    public static TheoryData<int> Groups => [.. Variations.All.Select(variation => (int)variation.Group).Distinct()];

    [Theory]
    [MemberData(nameof(Groups))]
    public void Every_variation_of_a_group_round_trips(int group)
    {
        foreach (var variation in Variations.Of(group).Where(variation => variation.Size > 0 || variation.Format == ValueFormat.Attribute))
        {
            Action<Variation> check = variation.Format switch
            {
                ValueFormat.Octets => CheckOctets,
                ValueFormat.Attribute => CheckAttribute,
                ValueFormat.Relay => CheckRelay,
                _ => CheckSamples,
            };
            check(variation);
        }

        // Class objects have no octets, so their headers are all there is to read back.
        foreach (var variation in Variations.Of(group).Where(variation => variation.Format == ValueFormat.None && variation.Size == 0))
        {
            Decode(variation, Qualifier.Count16, 0, 700, []).Count.Should().Be(700);
        }
    }

    private static void CheckSamples(Variation variation) =>
        Gen.Select(SampleOf(variation).Array[1, 20], Gen.Int[0, 65_000], Gen.Long[0, LatestTime - ushort.MaxValue]).AlwaysHolds(
            sample =>
            {
                var (samples, start, commonTime) = sample;
                samples = variation.HasRelativeTime
                    ? [.. samples.Select(each => each with { Time = new(commonTime + (ushort)each.Time.Milliseconds) })]
                    : samples;
                var body = new byte[samples.Length * variation.Size];
                var length = ObjectEncoder.Write(body, variation, samples, wrap: false, commonTime);

                Assert.Equal(
                    samples.Select((each, n) => (start + n, new ObjectValue
                    {
                        Value = variation.Format == ValueFormat.None ? null : each.Value,
                        Flags = variation.HasFlags ? each.Flags : null,
                        Time = variation.HasTime ? each.Time : null,
                        RelativeTime = variation.HasRelativeTime ? (ushort)(each.Time.Milliseconds - commonTime) : null,
                    })),
                    Decode(variation, Qualifier.Range16, start, samples.Length, body[..length]).Objects
                        .Select(item => (item.Index, item.Fields)));
            },
            cases: 50);

    private static void CheckOctets(Variation variation) => Gen.Byte.Array[variation.Number].AlwaysHolds(
        octets => Assert.Equal(octets, Decode(variation, Qualifier.Range8, 3, 1, octets).Objects.Single().Octets.ToArray()),
        cases: 3);

    private static void CheckAttribute(Variation variation) => Gen.Int.AlwaysHolds(
        number =>
        {
            var encoded = AttributeValue.Encode(AttributeValue.Signed, number);
            var decoded = Decode(variation, Qualifier.Range8, 0, 1, encoded).Objects.Single().Octets;
            Assert.Equal(number, int.Parse(AttributeValue.Describe(decoded.Span), System.Globalization.CultureInfo.InvariantCulture));
        },
        cases: 3);

    // The outstation only echoes these, so they are written here.
    private static void CheckRelay(Variation variation) => Gen.Select(Gen.Byte, Gen.Byte, Gen.UInt, Gen.UInt, Gen.Byte).AlwaysHolds(block =>
    {
        var (code, count, on, off, status) = block;
        byte[] body = [code, count, .. BitConverter.GetBytes(on), .. BitConverter.GetBytes(off), status];
        Assert.Equal(
            new ObjectValue { Relay = new(new(code), count, on, off), Flags = status },
            Decode(variation, Qualifier.Range8, 0, 1, body).Objects.Single().Fields);
    });

    private static Gen<Sample> SampleOf(Variation variation)
    {
        var value = variation.Format switch
        {
            ValueFormat.PackedBit or ValueFormat.State => Whole(0, 1),
            ValueFormat.PackedDoubleBit or ValueFormat.DoubleState => Whole(0, 3),
            ValueFormat.Int16 => Whole(short.MinValue, short.MaxValue),
            ValueFormat.Int32 => Whole(int.MinValue, int.MaxValue),
            ValueFormat.UInt16 => Whole(0, ushort.MaxValue),
            ValueFormat.UInt32 => Whole(0, uint.MaxValue),
            ValueFormat.Float32 =>
                Gen.Int.Uniform.Select(BitConverter.Int32BitsToSingle).Where(float.IsFinite).Select(number => (double)number),
            _ => Gen.Long[long.MinValue + 1, long.MaxValue].Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite),
        };
        var flags = Gen.Int[0, variation.Format == ValueFormat.DoubleState ? 0x3F : 0x7F];
        return Gen.Select(value, flags, Whole(0, LatestTime), (number, bits, time) =>
            new Sample { Value = number, Flags = (byte)bits, Time = new((long)time) });
    }

    private static Gen<double> Whole(long least, long most) =>
        Gen.OneOf(Gen.Long[least, most], Gen.OneOf(least, most)).Select(number => (double)number);

    private static DecodedHeader Decode(Variation variation, Qualifier qualifier, int start, int count, byte[] body)
    {
        var objects = new byte[7 + body.Length];
        var writer = new FragmentWriter(objects);
        writer.Header(variation.Group, variation.Number, qualifier, start, count);
        writer.Append(body);
        var fragment = DecodedFragment.Decode([0xC0, 0x81, 0, 0, .. objects[..writer.Length]])!;
        Assert.Equal(ObjectFault.None, fragment.Fault);
        return fragment.Headers.Single();
    }
}
