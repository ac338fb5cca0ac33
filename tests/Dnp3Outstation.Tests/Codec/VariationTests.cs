using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Codec;

/// <summary>Every variation, worked by hand for the value 4660 (0x1234), online, at the bench's starting time.</summary>
public sealed class VariationTests : Plant
{
    private const string Long = "34120000", Short = "3412", Float = "00A09145", Double = "000000000034B240";
    private const string Integers =
        $"01 {Long} | 01 {Short}", TimedIntegers = $"01 {Long} {T0} | 01 {Short} {T0}", Bare = $"{Long} | {Short}";
    private const string CounterEvents = $"{Integers} | {Integers} | {TimedIntegers} | {TimedIntegers}";
    private const string AnalogEvents = $"{Integers} | {TimedIntegers} | 01 {Float} | 01 {Double} | 01 {Float} {T0} | 01 {Double} {T0}";

    [Theory]
    [InlineData(1, "01 | 81")]
    [InlineData(3, "02 | 81")]
    [InlineData(10, "01 | 81")]
    [InlineData(20, $"{Integers} | {Integers} | {Bare} | {Bare}")]
    [InlineData(21, $"{CounterEvents} | {Bare} | {Bare}")]
    [InlineData(30, $"{Integers} | {Bare} | 01 {Float} | 01 {Double}")]
    [InlineData(31, $"{Integers} | {TimedIntegers} | {Bare} | 01 {Float} | 01 {Double}")]
    [InlineData(40, $"{Integers} | 01 {Float} | 01 {Double}")]
    public Task Static_objects_are_laid_out_as_the_standard_says(int group, string variations) =>
        Walk(group, variations, "00 00 00", "00 00 00");

    [Theory]
    [InlineData(2, $"81 | 81 {T0}")]
    [InlineData(4, $"81 | 81 {T0}")]
    [InlineData(11, $"81 | 81 {T0}")]
    [InlineData(13, $"80 | 80 {T0}")]
    [InlineData(22, CounterEvents)]
    [InlineData(23, CounterEvents)]
    [InlineData(32, AnalogEvents)]
    [InlineData(33, AnalogEvents)]
    [InlineData(42, AnalogEvents)]
    [InlineData(
        43, $"00 {Long} | 00 {Short} | 00 {Long} {T0} | 00 {Short} {T0} | 00 {Float} | 00 {Double} | 00 {Float} {T0} | 00 {Double} {T0}")]
    public Task Events_are_laid_out_as_the_standard_says(int group, string variations) => Walk(group, variations, "06", "17 01 00");

    [Theory]
    [InlineData(2.5, "01 0300", "01 03000000")]
    [InlineData(-2.5, "01 FDFF", "01 FDFFFFFF")]
    [InlineData(0.49999999999999994, "01 0000", "01 00000000")]
    [InlineData(32767.4, "01 FF7F", "01 FF7F0000")]
    [InlineData(32767.5, "21 FF7F", "01 00800000")]
    [InlineData(-40000, "21 0080", "01 C063FFFF")]
    [InlineData(3e9, "21 FF7F", "21 FFFFFF7F")]
    [InlineData(double.NegativeInfinity, "21 0080", "21 00000080")]
    [InlineData(double.NaN, "21 0000", "21 00000000")]
    public async Task An_analog_is_rounded_and_what_does_not_fit_is_clamped_and_flagged(double value, string sixteen, string thirtyTwo)
    {
        await Start();
        Feed(Analogs[0], value);
        Master.ReadAll("1E02 00 00 00 1E01 00 00 00").ShouldBe($"1E02 00 00 00 {sixteen} 1E01 00 00 00 {thirtyTwo}");
    }

    [Theory]
    [InlineData(65537.9, "01 0100")]
    [InlineData(-1.9, "01 FFFF")]
    [InlineData(4294967298, "01 0200")]
    [InlineData(double.NaN, "21 0000")]
    public async Task A_device_that_wraps_truncates_and_keeps_the_low_bits(double value, string sent)
    {
        await StartWith(options => options with { Integers = IntegerConversion.TruncateAndWrap });
        Feed(Analogs[0], value);
        Master.ReadAll("1E02 00 00 00").ShouldBe($"1E02 00 00 00 {sent}");
    }

    [Fact]
    public async Task A_float_too_large_is_clamped_and_a_16_bit_counter_is_the_low_half()
    {
        await Start();
        Feed(Analogs[0], -1e300);
        Feed(Counters[0], 0xABCD_1234);
        Feed(Counters[1], -2);
        Master.ReadAll("1E05 00 00 00 1406 06").ShouldBe("1E05 00 00 00 21 FFFF7FFF  1406 00 00 01 3412 FEFF");
    }

    [Fact]
    public async Task A_point_that_is_not_plainly_online_goes_out_with_flags()
    {
        await Start();
        Outstation.Update(Binaries[2], true, Quality.Online | Quality.LocalForced);
        Outstation.Update(Analogs[1], 5, Quality.CommLost);
        Feed(Analogs[2], 40000);
        Master.ReadAll("0101 06 1E04 06").ShouldBe("""
            0101 00 00 01 00   0102 00 02 02 91   0101 00 03 03 00
            1E04 00 00 00 0000   1E02 00 01 02 04 0500 21 FF7F   1E04 00 03 03 0000
            """);
    }

    [Fact]
    public async Task Packed_states_fill_octets_from_the_low_bit()
    {
        await Start(builder => Array.ForEach([0, 1, 2, 3, 4], n => builder.Points.AddDoubleBitInput(n)));
        Update(batch => Outstation.Points.OfType<DoubleBitInput>().ToList()
            .ForEach(point => batch.Set(point, (DoubleBit)((point.Index.Value + 1) % 4))));
        Master.ReadAll("0301 06").ShouldBe("0301 00 00 04 39 01");
        Master.ReadAll("0403 07 01").ShouldBe($"3301 07 01 {T0} 0403 17 01 00 41 0000");
    }

    [Fact]
    public async Task A_quality_cannot_alter_a_binary_state_and_a_non_number_never_becomes_a_good_count()
    {
        await Start();
        Outstation.Update(Binaries[0], false, (Quality)0xC1);
        Feed(Counters[0], 9);
        Update(batch => batch.SetNumber(Counters[0], double.NaN));
        Master.ReadAll("0102 00 00 00 1402 00 00 00").ShouldBe("0102 00 00 00 01  1402 00 00 00 00 0900");
    }

    [Fact]
    public async Task A_16_bit_scale_applies_only_to_16_bit_variations()
    {
        AnalogOptions = AnalogOptions with { Scale16 = new(-1000, 1000) };
        await Start();
        Feed(Analogs[0], 1000);
        Feed(Analogs[1], -1000);
        Master.ReadAll("2002 07 01 1E04 00 00 01 1E03 00 00 00")
            .ShouldBe("2002 17 01 00 01 FF7F  1E04 00 00 01 FF7F 0080  1E03 00 00 00 E8030000");
    }

    [Fact]
    public async Task An_octet_strings_variation_is_its_length()
    {
        OctetString[] strings = [];
        await Start(builder => strings = [.. Enumerable.Range(0, 3).Select(n => builder.Points.AddOctetString(n))]);
        Outstation.Update(strings[0], "AB"u8.ToArray());
        Outstation.Update(strings[0], "AB"u8.ToArray());
        Outstation.Update(strings[2], "C"u8.ToArray());
        Master.ReadAll("6F00 06 6E00 06").ShouldBe("6F02 17 01 00 4142  6F01 17 01 02 43  6E02 00 00 00 4142  6E01 00 02 02 43");
        Master.ReadAll("6E00 17 01 02").ShouldBe("6E01 17 01 02 43");
    }

    [Fact]
    public async Task Device_attributes_are_read_singly_all_at_once_and_as_a_list()
    {
        await StartWith(options => options with
        {
            Attributes =
                [DeviceAttribute.Text(252, "Acme"), DeviceAttribute.Whole(7, -200, set: 1), DeviceAttribute.Real(9, 4660, set: 1)],
        });
        Master.ReadAll("00FC 00 00 00").ShouldBe("00FC 00 00 00 01 04 41636D65");
        Master.ReadAll("00F0 00 00 00 00E9 00 00 00")
            .ShouldBe("00F0 00 00 00 02 02 0008  00E9 00 00 00 02 01 04"); // 2048 octets; 4 analogs
        Master.ReadAll("00FE 00 01 01").ShouldBe($"0007 00 01 01 03 02 38FF  0009 00 01 01 04 08 {Double}");
        Master.ReadAll("00FF 00 01 01").ShouldBe("00FF 00 01 01 FE 04 0700 0900");
        Master.Ask("C9 01 00F7 00 00 00").ShouldBe("C9 81 0002");
        Master.Ask("CA 01 00FE 00 05 05").ShouldBe("CA 81 0004");
    }

    private async Task Walk(int group, string variations, string asked, string answered)
    {
        AnalogOptions = CounterOptions = new() { FrozenClass = EventClass.Class1 };
        OutputOptions = new() { ShowsCommands = true, Class = EventClass.Class1, CommandClass = EventClass.Class1 };
        DoubleBitInput position = null!;
        await Start(builder => position = builder.Points.AddDoubleBitInput(0));
        Feed(Binaries[0], true);
        Feed(position, DoubleBit.On);
        Feed(Analogs[0], 4660);
        Feed(Counters[0], 4660);
        Master.Request($"05 {Crob(0)} 2902 17 01 00 3412 00");
        Master.Request("07 1400 00 00 00 1E00 00 00 00");

        foreach (var (n, expected) in variations.Split('|').Index())
        {
            // Nothing is confirmed, so each read finds the same event.
            var header = $"{group:X2} {n + 1:X2}";
            var response = Master.Request($"01 {header} {asked}");
            response[4..].ShouldBe($"{header} {answered} {expected}");

            var decoded = DecodedFragment.Decode(response)!.Headers.Single().Objects.Single().Fields;
            decoded.Value.Should().Be(group switch { 3 or 4 => 2, < 20 => 1, _ => 4660 });
            decoded.Time.Should().Be(expected.Contains(T0, StringComparison.Ordinal) ? (Timestamp)Bench.Epoch : null);
        }
    }
}
