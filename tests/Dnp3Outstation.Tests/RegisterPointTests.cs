using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests;

/// <summary>The point options that devices built on 16-bit registers need.</summary>
public sealed class RegisterPointTests
{
    [Theory]
    [InlineData(32767, "01 FF7F")]
    [InlineData(32768, "01 0080")]
    [InlineData(65535, "01 FFFF")]
    [InlineData(65536, "21 FF7F")]
    public async Task An_unsigned_register_fills_all_16_bits(int value, string expected)
    {
        AnalogOutput register = null!;
        await using var bench = await Bench.StartAsync(b => register = b.Points.AddAnalogOutput(0, options: new() { Unsigned16 = true }));

        bench.Outstation.Update(register, value);

        bench.Master.ReadAll("2802 06").ShouldBe("2802 00 00 00" + expected);
    }

    [Theory]
    [InlineData(-14904.3, "0080")]
    [InlineData(0, "0000")]
    [InlineData(14904.3, "FF7F")]
    public async Task A_signed_scale_sends_zero_as_zero(double value, string expected)
    {
        AnalogInput power = null!;
        var options = new PointOptions { Scale16 = new(-14904.3, 14904.3) };
        await using var bench = await Bench.StartAsync(builder => power = builder.Points.AddAnalogInput(0, options: options));

        bench.Outstation.Update(power, value);

        bench.Master.ReadAll("1E04 06").ShouldBe("1E04 00 00 00" + expected);
    }

    [Fact]
    public async Task A_binary_point_shows_the_restart_until_the_application_acknowledges_it()
    {
        BinaryInput alarm = null!;
        var options = new PointOptions { ShowsIndications = Indications.DeviceRestart, Class = EventClass.None };
        await using var bench = await Bench.StartAsync(builder => alarm = builder.Points.AddBinaryInput(0, options: options));
        bench.Outstation.Update(alarm, false);
        bench.Master.Ask("C0 01 0102 06").ShouldBe("C0 81 9000 0102 00 00 00 81");

        bench.Outstation.AcknowledgeRestart();

        bench.Master.Ask("C1 01 0102 06").ShouldBe("C1 81 1000 0102 00 00 00 01");
    }
}
