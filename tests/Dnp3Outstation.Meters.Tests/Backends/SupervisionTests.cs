using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;

namespace Dnp3Outstation.Meters.Tests.Backends;

public class SupervisionTests
{
    [Fact]
    public async Task A_backend_that_throws_keeps_its_last_values_as_lost_until_it_gives_them_again()
    {
        var meter = new ManualMeter();
        await using var run = new RunningFeed(meter, RunningFeed.Standard("current.average", "frequency"));
        await run.Started;
        meter.Set(("current.l1", 1), ("current.l2", 2), ("current.l3", 6));

        meter.Fail();
        await Eventually.TrueAsync(() => run["current.average"].Quality == ReadingQuality.CommunicationLost);
        (run["current.l1"].Value, run["current.average"].Value, run.Feed.HasTrouble).Should().Be((1, 3, true));
        run["frequency"].Quality.Should().Be(ReadingQuality.CommunicationLost);
        (await run.ExecuteAsync(new SetpointCommand("setpoint.1", 1))).Should().Be(CommandResult.Unreachable);

        await run.PollAfterAsync(1);
        meter.Set("current.l1", 4);
        (run["current.l1"].Quality, run.Feed.HasTrouble).Should().Be((ReadingQuality.Good, false));
        run["current.average"].Quality.Should().Be(ReadingQuality.CommunicationLost);
        run["frequency"].Quality.Should().Be(ReadingQuality.Pending);
    }

    [Fact]
    public async Task The_pause_between_attempts_doubles_up_to_its_limit()
    {
        var meter = new Polled(_ => throw new IOException("No reply.")) { Supervision = new() };
        await using var run = new RunningFeed(meter);
        int[] pauses = [1, 2, 4, 8, 16, 30, 30];

        IEnumerable<double> Pauses() => run.Timers.Where(t => t > Polled.Interval).Select(t => t.TotalSeconds);
        for (var failures = 1; failures <= pauses.Length; failures++)
        {
            await Eventually.TrueAsync(() => Pauses().Count() == failures);
            meter.Polls.Should().Be(failures);
            run.Advance(TimeSpan.FromSeconds(Pauses().Last()));
        }

        Pauses().Take(pauses.Length).Should().Equal(pauses.Select(p => (double)p));
    }

    [Fact]
    public async Task A_poll_that_hangs_and_ignores_cancellation_is_given_up_and_its_late_values_are_ignored()
    {
        var hung = new TaskCompletionSource<double>();
        var meter = new Polled(poll => poll == 2 ? hung.Task : Task.FromResult(poll * 10.0));
        await using var run = new RunningFeed(meter);
        await run.Started;
        run.Advance(Polled.Interval);
        await Eventually.TrueAsync(() => meter.Polls == 2);

        await run.PollAfterAsync(5);
        run["frequency"].Should().Be(new Sample(10, ReadingQuality.CommunicationLost, true));
        await run.PollAfterAsync(1);
        hung.SetResult(99);

        run["frequency"].Should().Be(new Sample(30, ReadingQuality.Good, true));
    }

    [Fact]
    public async Task A_pushing_backend_that_falls_silent_has_stalled()
    {
        var meter = new ManualMeter { Supervision = new() { StallTimeout = TimeSpan.FromSeconds(10) } };
        await using var run = new RunningFeed(meter);
        await Eventually.TrueAsync(() => meter.Runs == 1);
        run.Advance(TimeSpan.FromSeconds(9));
        meter.Set("frequency", 50);
        run.Advance(TimeSpan.FromSeconds(9));
        meter.Set("frequency", 51);

        await run.PollAfterAsync(10);

        run["frequency"].Should().Be(new Sample(51, ReadingQuality.CommunicationLost, true));
    }

    [Fact]
    public async Task A_long_wait_between_polls_is_not_a_stall()
    {
        await using var run = new RunningFeed(new Polled(poll => Task.FromResult((double)poll)));
        await run.Started;

        await run.PollAfterAsync(3600);

        run["frequency"].Should().Be(new Sample(2, ReadingQuality.Good, true));
    }

    [Fact]
    public async Task Values_from_before_a_stop_are_lost_until_the_meter_has_been_polled_again()
    {
        var slow = new TaskCompletionSource<double>();
        var meter = new Polled(poll => poll == 1 ? Task.FromResult(50.0) : slow.Task);
        await using (var first = new RunningFeed(meter))
        {
            await first.Started;
        }

        await using var second = new RunningFeed(meter);

        second["frequency"].Should().Be(new Sample(50, ReadingQuality.CommunicationLost, true));
        slow.SetResult(51);
        await second.Started;
        second["frequency"].Should().Be(new Sample(51, ReadingQuality.Good, true));
    }

    [Fact]
    public async Task A_polled_meter_is_read_again_before_its_reset_succeeds()
    {
        await using var run = new RunningFeed(new Polled(poll => Task.FromResult((double)poll)));
        await run.Started;

        (await run.ExecuteAsync(new ResetCommand(ResetKind.Energy, []))).Should().Be(CommandResult.Success);

        run["frequency"].Value.Should().Be(2);
    }

    [Fact]
    public async Task A_command_that_throws_is_unreachable_and_does_not_show()
    {
        var meter = new ManualMeter { Answer = _ => throw new IOException("No reply.") };
        await using var run = new RunningFeed(meter);
        await run.Started;

        (await run.ExecuteAsync(new OutputCommand("relay.1", OutputAction.LatchOn))).Should().Be(CommandResult.Unreachable);

        run["relay.1"].Quality.Should().Be(ReadingQuality.Pending);
    }

    [Fact]
    public async Task A_command_shows_only_on_an_output_that_the_meter_does_not_report()
    {
        var meter = new ManualMeter();
        await using var run = new RunningFeed(meter);
        await run.Started;
        meter.Set("relay.1", 0);

        await run.ExecuteAsync(new OutputCommand("relay.1", OutputAction.Close));
        await run.ExecuteAsync(new OutputCommand("relay.2", OutputAction.Close));

        (run["relay.1"].Value, run["relay.2"].Value).Should().Be((0, 1));
    }

    [Fact]
    public async Task Pulses_show_for_their_times_and_a_later_command_ends_them()
    {
        await using var run = new RunningFeed(new ManualMeter());
        await run.Started;
        var (on, off) = (TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(1));
        var pulses = new OutputCommand("relay.1", OutputAction.PulseOn) { OnTime = on, OffTime = off, Count = 2 };

        await run.ExecuteAsync(pulses);
        List<double> states = [];
        for (var second = 0; second < 8; second++)
        {
            states.Add(run["relay.1"].Value);
            run.Advance(TimeSpan.FromSeconds(1));
        }

        states.Should().Equal(1, 1, 0, 1, 1, 0, 0, 0);
        await run.ExecuteAsync(pulses);
        await run.ExecuteAsync(new OutputCommand("relay.1", OutputAction.LatchOn));
        run.Advance(on);
        run["relay.1"].Value.Should().Be(1);
    }

    [Fact]
    public void A_bad_option_is_refused_with_its_name_value_and_range()
    {
        var meter = new ManualMeter { Supervision = new() { RetryDelay = TimeSpan.Zero } };

        FluentActions.Invoking(() => MeterFeed.For(meter)).Should().Throw<ArgumentException>()
            .WithMessage("RetryDelay is 0 s; it must be from 0.001 s to 604800 s.");
    }

    private sealed class Polled(Func<int, Task<double>> frequency) : PolledMeter(Interval)
    {
        public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
        private int _polls;

        public int Polls => Volatile.Read(ref _polls);

        protected override async ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken) =>
            readings.Add(new(Quantity.Frequency, await frequency(Interlocked.Increment(ref _polls))));

        protected override ValueTask<CommandResult> OnCommandAsync(MeterCommand command, CancellationToken cancellationToken) =>
            new(CommandResult.Success);
    }
}
