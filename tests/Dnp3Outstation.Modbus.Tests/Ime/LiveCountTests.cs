using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Modbus.Tests.Ime;

public sealed class LiveCountTests
{
    [Fact]
    public void A_live_energy_is_held_through_a_passing_zero_and_counts_on_past_its_wrap()
    {
        using var line = new LogBench();
        line.Device.Set(0x1000, new ushort[0x70]);
        line.Device.Set(0x101C, 0x05F5, 0xE0F6); // 99,999,990 counts of 10 Wh
        using var gateway = new Gateway(line, new ImeOptions { Ratio = 1 });
        gateway.Await(20, 1, 0, point => point.Quality == Quality.Online);

        line.Device.Set(0x101C, 0, 0);
        gateway.Await(20, 1, 0, point => point.Quality != Quality.Online).Value.Should().Be(999_999_900);
        line.Device.Set(0x101C, 0, 5);

        gateway.Await(20, 1, 0, point => point.Quality == Quality.Online).Value.Should().Be(1_000_000_050);
    }
}
