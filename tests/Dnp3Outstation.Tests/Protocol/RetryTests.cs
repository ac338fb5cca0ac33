using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>A retried control gets its first answer and does not act, however the retry arrives.</summary>
public sealed class RetryTests : Plant
{
    private static readonly string Direct = $"C6 05 {Crob(0)}", Done = $"C6 81 0000 {Crob(0)}";

    [Theory]
    [InlineData("tcp", "tcp")]
    [InlineData("tcp", "udp")]
    [InlineData("udp", "tcp")]
    [InlineData("udp", "udp")]
    public async Task A_retry_by_another_connection_gets_the_first_answer(string first, string second)
    {
        await Start();
        Connect(first).Ask(Direct).ShouldBe(Done);
        Bench.Advance(29_999);
        Connect(second).Ask(Direct).ShouldBe(Done);
        Operated.Should().HaveCount(1);
        Bench.Log.Lines.Should().ContainMatch("*DirectOperate with sequence 6 is a retry*");
    }

    [Theory]
    [InlineData("tcp", "udp")]
    [InlineData("udp", "tcp")]
    public async Task A_script_that_reads_first_operates_again_by_the_other_protocol(string first, string second)
    {
        await Start();
        foreach (var script in new[] { Connect(first), Connect(second) })
        {
            script.Ask("C5 01").ShouldBe("C5 81 0000");
            script.Ask(Direct).ShouldBe(Done);
            script.Ask(Direct).ShouldBe(Done);
        }

        Operated.Should().HaveCount(2);
    }

    [Theory]
    [InlineData("udp")]
    [InlineData("tcp")]
    public async Task An_operate_behind_a_new_select_is_no_retry(string operatesBy)
    {
        await Start();
        var udp = Connect("udp");
        Master.Ask($"C5 03 {Crob(0)}");
        Master.Ask($"C6 04 {Crob(0)}").ShouldBe(Done);

        udp.Ask($"C5 03 {Crob(0)}");
        (operatesBy == "udp" ? udp : Master).Ask($"C6 04 {Crob(0)}").ShouldBe(Done);

        Operated.Should().HaveCount(2);
    }

    [Theory]
    [InlineData("tcp", 30)]
    [InlineData("udp", 30)]
    [InlineData("tcp", 0)]
    [InlineData("udp", 0)]
    public async Task After_the_window_the_same_octets_are_a_retry_only_on_their_own_connection(string kind, int seconds)
    {
        await StartWithMaster(master => master with { RetryWindow = TimeSpan.FromSeconds(seconds) });
        var first = Connect(kind);
        first.Ask(Direct).ShouldBe(Done);
        Bench.Advance(seconds * 1000);
        first.Ask(Direct).ShouldBe(Done);
        Operated.Should().HaveCount(1);
        Connect(kind).Ask(Direct).ShouldBe(Done);
        Operated.Should().HaveCount(2);
    }

    [Fact]
    public async Task An_operate_that_outlasts_its_connection_is_answered_on_the_one_that_retries_it()
    {
        await Start();
        var device = new TaskCompletionSource<CommandStatus>();
        Operate = (_, _) => new(device.Task);
        Master.Ask($"C5 03 {Crob(0)}");
        Master.Ask($"C6 04 {Crob(0)}").ShouldBe("");
        Master.Connection.Drop();

        var again = Bench.Connect();
        again.Ask($"C6 04 {Crob(0)}").ShouldBe("");
        device.SetResult(CommandStatus.Success);

        (await again.NextAsync()).ShouldBe(Done);
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_result_that_came_while_there_was_no_connection_is_kept_for_the_retry()
    {
        await Start();
        Operate = (_, _) =>
        {
            Master.Connection.Drop();
            return new(CommandStatus.Blocked);
        };
        Master.Ask(Direct).ShouldBe("");
        Bench.Connect().Ask(Direct).ShouldBe($"C6 81 0000 {Crob(0, status: $"{(int)CommandStatus.Blocked:X2}")}");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_poll_by_the_other_path_or_from_another_address_does_not_make_a_retry_act()
    {
        await StartWithMaster(master => master with { AnswerAny = true });
        var line = Bench.Connect(permanent: true);
        line.Ask(Direct).ShouldBe(Done);
        Connect("udp").Ask("C7 01").ShouldBe("C7 81 0000");
        new BenchMaster(line.Connection, address: 5).Ask("C6 01").ShouldBe("C6 81 0000");
        line.Ask(Direct).ShouldBe(Done);
        Operated.Should().HaveCount(1);
    }

    [Theory]
    [InlineData("tcp", 7, 1)] // the next request on its own path
    [InlineData("udp", 6, 1)] // a master that does not count
    [InlineData("udp", 7, 15)] // the sequence has come round
    public async Task A_control_that_the_master_has_moved_on_from_acts_again(string pollsBy, int firstSequence, int polls)
    {
        await Start();
        Master.Ask(Direct).ShouldBe(Done);
        var poller = pollsBy == "tcp" ? Master : Connect(pollsBy);
        for (var n = 0; n < polls; n++)
        {
            poller.Ask($"C{(firstSequence + n) % 16:X} 01").Should().NotBeEmpty();
        }

        Master.Ask(Direct).ShouldBe(Done);
        Operated.Should().HaveCount(2);
    }

    [Fact]
    public async Task On_a_new_connection_a_select_and_a_control_without_acknowledge_are_new_requests()
    {
        await Start();
        Master.Ask($"C5 03 {Crob(0)}");
        var second = Bench.Connect();
        second.Ask($"C5 03 {Crob(0)}");
        second.Ask($"C6 04 {Crob(0)}").ShouldBe(Done);

        second.Send($"C0 06 {Crob(1)}");
        Bench.Connect().Send($"C0 06 {Crob(1)}");
        Operated.Should().HaveCount(3);
    }

    [Fact]
    public async Task A_retry_after_a_rebuild_does_not_act()
    {
        var module = new CountingModule();
        await using var bench = await Bench.StartAsync(builder => builder.Use(module));
        var answer = bench.Master.Ask(Direct);
        bench.Outstation.Rebuild();
        bench.Master.Ask(Direct).Should().Equal(answer);
        module.Operations.Should().Be(1);
    }

    private BenchMaster Connect(string kind) => kind == "udp" ? new(Bench.Channel.ConnectUdp()) : Bench.Connect();

    private sealed class CountingModule : IOutstationModule
    {
        public int Operations { get; private set; }

        public void Configure(OutstationBuilder builder) => builder.OnControl(builder.Points.AddBinaryOutput(0), (_, _) =>
        {
            Operations++;
            return new(CommandStatus.Success);
        });

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;
    }
}
