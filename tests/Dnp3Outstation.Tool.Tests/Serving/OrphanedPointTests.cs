using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

/// <summary>The analog "level" leaves an event in the store, and is then called "tank, upper" and given the index 4.</summary>
public sealed class OrphanedPointTests : IDisposable
{
    private const string ReadEvents = "C2 01 3C03 06";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_setting_gives_the_data_to_the_renamed_point()
    {
        await LeaveEventAsync();
        (await ReadAfterEditAsync()).ShouldBe("C2 81 ????");
        (await ReadAfterEditAsync("--set", "state.renamed[0].from=level", "--set", "state.renamed[0].to=tank, upper"))
            .ShouldBe("E2 81 ???? 2002 17 01 04 01 0700");
    }

    [Fact]
    public async Task A_setting_discards_the_data()
    {
        await LeaveEventAsync();
        await ReadAfterEditAsync("--set", "state.discarded=level");
        await using var served = await Served.StartSmallAsync(_scratch, "--state", _scratch.PathOf("state"));
        (await (await served.ConnectAsync()).AskAsync(ReadEvents)).ShouldBe("C2 81 ????");
    }

    [Fact]
    public async Task Half_a_rename_is_refused()
    {
        var result = await ToolRun.RunAsync("check", "--state", _scratch.PathOf("state"), "--set", "state.renamed[0].from=level");
        result.Error.Should().Contain("needs both from and to");
    }

    private async Task LeaveEventAsync()
    {
        await using var served = await Served.StartSmallAsync(_scratch, "--state", _scratch.PathOf("state"));
        await served.TypeAsync("level 7");
    }

    private async Task<byte[]> ReadAfterEditAsync(params string[] args)
    {
        var list = _scratch.Write("edited.csv", "type,index,name\nanalog,4,\"tank, upper\"\n");
        await using var served = await Served.StartAsync(
            ["--points", list, "--meter", "stdin", "--tcp", Served.AnyPort, "--state", _scratch.PathOf("state"), .. args]);
        return await (await served.ConnectAsync()).AskAsync(ReadEvents);
    }
}
