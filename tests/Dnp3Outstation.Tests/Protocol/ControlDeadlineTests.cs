using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class ControlDeadlineTests : Plant
{
    private readonly TaskCompletionSource<CommandStatus> _never = new();

    [Fact]
    public async Task The_callbacks_on_a_controls_token_run_before_its_failure_is_answered()
    {
        await Start();
        byte[]? answeredByThen = null;
        Operate = (_, token) =>
        {
            token.Register(() => answeredByThen = Master.Next());
            return new(_never.Task);
        };

        Master.Send($"C0 05 {Crob(0)}");
        Bench.Advance(4000);

        answeredByThen.Should().BeEmpty();
        Master.Next().ShouldBe($"C0 81 0000 {Crob(0, status: "12")}");
    }

    [Fact]
    public async Task A_callback_that_blocks_delays_the_answer_by_half_a_second_at_most()
    {
        await Start();
        List<byte[]> answers = [];
        Operate = (_, token) =>
        {
            token.Register(() =>
            {
                Bench.Advance(500);
                Outstation.AnnounceRestart(); // Any turn looks at the deadlines; the timer's own thread is this one.
                answers.Add(Master.Next());
            });
            return new(_never.Task);
        };

        Master.Send($"C0 05 {Crob(0)}");
        Bench.Advance(4000);

        answers.Single().ShouldBe($"C0 81 ???? {Crob(0, status: "12")}");
    }

    [Theory]
    [InlineData(null, 2999, "00")]
    [InlineData(null, 3000, "0B")]
    [InlineData(2000, 2000, "0B")]
    [InlineData(0, 3960, "00")]
    public async Task A_control_is_refused_unbegun_once_too_little_of_its_time_is_left(int? needed, int firstTakes, string status)
    {
        await StartWith(options => options with { MinControlTime = needed * TimeSpan.FromMilliseconds(1) });
        Operate = (_, _) =>
        {
            Bench.Advance(Operated.Count == 1 ? firstTakes : 0);
            return new(CommandStatus.Success);
        };

        Master.Ask($"C0 05 {Crob(0)} {Crob(1)}").ShouldBe($"C0 81 0000 {Crob(0)} {Crob(1, status: status)}");

        Operated.Should().HaveCount(status == "00" ? 2 : 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public async Task A_control_whose_time_ran_out_behind_another_is_told_that_nothing_moved(int later)
    {
        await Start();
        Operate = (_, _) => new(_never.Task);
        Master.Send($"C0 06 {Crob(0)}");
        Bench.Advance(later);
        Master.Send($"C1 05 {Crob(1)}");

        Bench.Advance(4000 - later);

        Master.Next().ShouldBe($"C1 81 0000 {Crob(1, status: "0B")}");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_handlers_token_carries_its_deadline_while_it_runs()
    {
        await Start();
        CancellationToken given = default;
        Operate = (_, token) =>
        {
            given = token;
            return new(_never.Task);
        };
        Master.Send($"C0 05 {Crob(0)}");

        Bench.Advance(1500);
        ControlDeadline.Of(given)!.TimeLeft.Should().Be(TimeSpan.FromMilliseconds(2500));
        Bench.Advance(2500);
        ControlDeadline.Of(given).Should().BeNull();
    }

    [Theory]
    [InlineData($"02 3201 07 01 {T0}")]
    [InlineData("09 1400 06")]
    [InlineData("0E")]
    public async Task A_control_does_not_wait_for_a_slow_time_write_clear_or_restart(string slowRequest)
    {
        var slow = new TaskCompletionSource<bool>();
        await Start(builder => builder.AddMaster(1).AddMaster(2)
            .OnTimeWrite((_, _, _) => new(slow.Task)).OnClear((_, _) => new(slow.Task)).OnRestart((_, _) => new(slow.Task)));

        Bench.Connect(2).Send($"C0 {slowRequest}");

        Master.Ask($"C0 05 {Crob(0)}").ShouldBe($"C0 81 ???? {Crob(0)}");
    }
}
