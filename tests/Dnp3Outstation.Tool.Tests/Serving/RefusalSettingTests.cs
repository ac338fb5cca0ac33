using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class RefusalSettingTests : IDisposable
{
    private const string LatchOn = "0C01 17 01 00 03 01 00000000 00000000";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("protocol.local=true", $"05 {LatchOn} 00", $"B000 {LatchOn} 07")]
    [InlineData("protocol.acceptTimeWrites=false", "02 3201 07 01 00E8665E6F01", "8004")]
    [InlineData("protocol.acceptRestarts=false", "0D", "9001")]
    public async Task A_setting_refuses_controls_time_writes_or_restarts(string setting, string request, string answer)
    {
        await using var served = await Served.StartSmallAsync(_scratch, "--set", setting);
        (await (await served.ConnectAsync()).AskAsync($"C1 {request}")).ShouldBe($"C1 81 {answer}");
    }

    [Theory]
    [InlineData("protocol.localSwitch=key")]
    [InlineData("protocol.localSwitch.index=0")]
    public async Task A_point_of_the_list_switches_between_local_and_remote(string setting)
    {
        var list = _scratch.Write("panel.csv", "type,name\nbinary,key\nbinary output,pump\n");
        await using var served = await Served.StartAsync("--points", list, "--meter", "stdin", "--tcp", Served.AnyPort, "--set", setting);
        var master = await served.ConnectAsync();

        await served.TypeAsync("key 1");
        (await master.AskAsync($"C1 05 {LatchOn} 00")).ShouldBe($"C1 81 ???? {LatchOn} 07");
        await served.TypeAsync("key 0");
        (await master.AskAsync($"C2 05 {LatchOn} 00")).ShouldBe($"C2 81 ???? {LatchOn} 00");
    }
}
