using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class InlineListenerTests
{
    private const string Poll = "01 3C01 06";

    [Fact]
    public async Task It_hears_of_each_request_once_without_the_thread_pool()
    {
        List<RequestNotice> heard = [];
        await using var bench = await Bench.StartAsync(builder => builder.OnRequestInline(heard.Add));
        bench.Dispatch = _ => throw new InvalidOperationException("Nothing should need another thread.");

        bench.Master.Request(Poll);
        bench.Master.Request("70");

        heard.Select(notice => (notice.Source.Master, notice.Function, notice.Errors)).Should().Equal(
            ("1", FunctionCode.Read, Indications.None), ("1", (FunctionCode)0x70, Indications.FunctionNotSupported));
    }

    [Fact]
    public async Task It_is_called_outside_the_lock()
    {
        Outstation? outstation = null;
        bool? wasFree = null;
        await using var bench = await Bench.StartAsync(builder => builder.OnRequestInline(_ =>
        {
            var other = new Thread(() => outstation!.GetStatus());
            other.Start();
            wasFree = other.Join(Patience.Limit);
        }));
        outstation = bench.Outstation;

        bench.Master.Request(Poll);

        wasFree.Should().BeTrue();
    }

    [Fact]
    public async Task One_that_throws_is_logged_and_costs_no_answer()
    {
        await using var bench = await Bench.StartAsync(builder => builder.OnRequestInline(_ => throw new IOException("full")));

        bench.Master.Request(Poll).ShouldBe("C0 81 9000");
        bench.Master.Request(Poll).ShouldBe("C1 81 9000");

        bench.Log.Lines.Count(line => line.Contains("an inline request listener", StringComparison.Ordinal)).Should().Be(2);
    }

    [Fact]
    public async Task It_hears_of_a_control_when_the_handler_has_answered()
    {
        List<RequestNotice> heard = [];
        List<Action> held = [];
        await using var bench = await Bench.StartAsync(builder => builder.OnRequestInline(heard.Add)
            .OnControl(builder.Points.AddAnalogOutput(0), (_, _) => new(CommandStatus.Success)));
        bench.Dispatch = held.Add;

        bench.Master.Send("C0 05 2902 17 01 00 0100 00");
        heard.Should().BeEmpty();
        bench.Advance(250);
        held.Single()();

        heard.Should().ContainSingle().Which.Duration.Should().Be(TimeSpan.FromMilliseconds(250));
    }
}
