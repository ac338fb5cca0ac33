using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Profiles;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Tests.Backends;

public sealed class PolledMeterDeadlineTests
{
    [Theory]
    [InlineData(2000, 0, 1)]
    [InlineData(3960, 11, 0)]
    public async Task A_control_is_not_begun_after_a_poll_has_used_up_its_time(int pollTakes, byte status, int commands)
    {
        var meter = new SlowMeter();
        var profile = new CustomProfile(map => map.Add(PointType.BinaryOutput, 0, "Pump", new("pump")));
        await using var bench = await ProfileBench.StartAsync(profile, meter);
        await Support.Eventually.TrueAsync(() =>
        {
            bench.Advance(meter.IsInSlowPoll ? 0 : 100);
            return meter.IsInSlowPoll;
        });

        bench.Master.Send("C0 05 0C01 17 01 00 03 01 00000000 00000000 00");
        bench.Advance(pollTakes);
        meter.PollEnds.SetResult();

        ((await bench.Master.NextAsync())[^1], meter.Commands).Should().Be((status, commands));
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
