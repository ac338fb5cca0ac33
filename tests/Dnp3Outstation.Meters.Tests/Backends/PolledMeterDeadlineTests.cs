using System.Collections.Concurrent;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Profiles;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Backends;

public sealed class PolledMeterDeadlineTests
{
    private const string LatchOn = "C0 05 0C01 17 01 00 03 01 00000000 00000000 00";

    [Theory]
    [InlineData(2000, 0, 1)]
    [InlineData(3200, 11, 0)]
    public async Task A_control_is_not_begun_after_a_poll_has_used_up_its_time(int pollTakes, byte status, int commands)
    {
        var meter = new SlowMeter();
        await using var bench = await StartInSlowPollAsync(meter);

        bench.Master.Send(LatchOn);
        bench.Advance(pollTakes);
        meter.PollEnds.SetResult();

        ((await bench.Master.NextAsync())[^1], meter.Commands).Should().Be((status, commands));
    }

    [Fact]
    public async Task A_control_behind_a_poll_that_hangs_is_refused_as_not_begun()
    {
        var meter = new SlowMeter();
        await using var bench = await StartInSlowPollAsync(meter);

        bench.Master.Send(LatchOn);
        bench.Advance(3700);

        ((await bench.Master.NextAsync())[^1], meter.Commands).Should().Be((11, 0));
        meter.PollEnds.SetResult();
    }

    [Fact]
    public async Task A_control_interrupts_a_slow_clock_command_which_is_then_given_again_with_the_present_time()
    {
        var meter = new SlowClockMeter();
        await using var bench = await ProfileBench.StartAsync(Pump(), meter);
        bench.Master.Send("CF 02 3201 07 01 00E8665E6F01");
        await Support.Eventually.TrueAsync(() => !meter.Commands.IsEmpty);

        bench.Master.Send(LatchOn);
        bench.Advance(250);

        (await bench.Master.NextAsync())[^1].Should().Be(0);
        await Support.Eventually.TrueAsync(() => meter.Commands.Count == 3);
        meter.Commands.Should().Equal(
            new SetClockCommand(Bench.Epoch),
            new OutputCommand("pump", OutputAction.LatchOn),
            new SetClockCommand(Bench.Epoch.AddMilliseconds(250)));
    }

    private static CustomProfile Pump() => new(map => map.Add(PointType.BinaryOutput, 0, "Pump", new("pump")));

    private static async Task<Bench> StartInSlowPollAsync(SlowMeter meter)
    {
        var bench = await ProfileBench.StartAsync(Pump(), meter);
        await Support.Eventually.TrueAsync(() =>
        {
            bench.Advance(meter.IsInSlowPoll ? 0 : 100);
            return meter.IsInSlowPoll;
        });
        return bench;
    }

    private sealed class SlowClockMeter : PolledMeter
    {
        public ConcurrentQueue<MeterCommand> Commands { get; } = [];

        protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken) => default;

        protected override async ValueTask<CommandResult> OnCommandAsync(MeterCommand command, CancellationToken cancellationToken)
        {
            var isFirst = Commands.IsEmpty;
            Commands.Enqueue(command);
            await Task.Delay(isFirst ? Timeout.Infinite : 0, cancellationToken);
            return CommandResult.Success;
        }
    }

    private sealed class SlowMeter() : PolledMeter(timeout: TimeSpan.FromDays(1))
    {
        private int _polls;

        public TaskCompletionSource PollEnds { get; } = new();

        public bool IsInSlowPoll => Volatile.Read(ref _polls) > 1;

        public int Commands { get; private set; }

        protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken) =>
            Interlocked.Increment(ref _polls) == 1 ? default : new(PollEnds.Task);

        protected override ValueTask<CommandResult> OnCommandAsync(MeterCommand command, CancellationToken cancellationToken)
        {
            Commands++;
            return new(CommandResult.Success);
        }
    }
}
