using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Gateway.Tests;

/// <summary>What a reload that replaces an outstation does to counts and controls.</summary>
public sealed class ReplacementTests
{
    private const string Stored = "'state': 's',", Changed = "'protocol': { 'handlerTimeout': '2min' }";
    private const string Close = "0C01 17 01 07 41 01 64000000 00000000 00";

    [Theory]
    [InlineData("", "")]
    [InlineData("", Stored)]
    [InlineData(Stored, Stored)]
    [InlineData(Stored, "")]
    public async Task A_cleared_counter_goes_on_from_what_it_showed(string before, string after)
    {
        await using var plant = new Plant();
        plant.Write("list.csv", "type,index,name,class,variation\ncounter,0,pulses,0,1\n");
        await plant.StartAsync(before);
        var master = await plant.ConnectAsync();
        plant.Meter.Set("pulses", 100);
        await master.AskAsync("C0 09 1400 06");
        plant.Meter.Set("pulses", 103);

        await plant.ReloadAsync(after + Changed);
        plant.Meter.Set("pulses", 105);

        (await master.AskAsync("C1 01 1401 06")).ShouldBe("C1 81 9000 1401 00 00 00 01 05000000");
    }

    [Theory]
    [InlineData("")]
    [InlineData(Stored)]
    public async Task A_control_under_way_is_answered_and_its_retry_does_not_act_again(string state)
    {
        var operations = 0;
        var moved = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var plant = new Plant(new()
        {
            ConfigureOutstation = (builder, _) =>
            {
                builder.OnControl(builder.Points.AddBinaryOutput(7, "breaker"), async (_, token) =>
                {
                    Interlocked.Increment(ref operations);
                    await moved.Task.WaitAsync(token);
                    return CommandStatus.Success;
                });
            },
        });
        await plant.StartAsync(state + "'protocol': { 'handlerTimeout': '1min' }");
        var master = await plant.ConnectAsync();
        var answer = master.AskAsync($"C0 05 {Close}");
        await UntilAsync(() => operations == 1);

        var reload = plant.ReloadAsync(state + Changed);

        // Time for a reload that does not wait to cut the control off.
        await Task.WhenAny(reload, Task.Delay(500, Cancel));
        moved.SetResult();
        await reload;

        (await answer).ShouldBe($"C0 81 9000 {Close}");
        (await master.AskAsync($"C0 05 {Close}")).ShouldBe($"C0 81 9000 {Close}");
        operations.Should().Be(1);
        await master.AskAsync($"C1 05 {Close}");
        operations.Should().Be(2);
    }
}
