namespace Dnp3Outstation.Tests.Properties.Simulation;

public sealed class SimulationTests
{
    [Fact]
    public void On_bad_lines_no_event_is_lost_unannounced_and_a_control_reaches_the_device_once_in_order_and_in_time_or_never()
    {
        var seen = new System.Collections.Concurrent.ConcurrentDictionary<string, int>();
        Scenario.Any.AlwaysHolds(
            scenario =>
            {
                using var world = new World(scenario);
                Array.ForEach(scenario.Steps, world.Take);
                world.Drain();
                Count("writes that waited for the device's link", world.Device.Delayed);
                Count("writes that were cancelled there", world.Device.Cancelled);
                foreach (var (n, site) in world.Sites.Index())
                {
                    Count($"overflow {n}", site.Events.Missing);
                    Count($"events sent again {n}", site.Events.Repeated);
                    Count($"unsolicited events {n}", site.Master.UnsolicitedWithEvents);
                    Count($"selected operates {n}", site.Controls.Operated);
                    Count($"refused operates {n}", site.Controls.Refused);
                    Count($"controls retried another way {n}", site.IndirectRetries);
                }
            },
            cases: 2000);

        seen.Should().OnlyContain(pair => pair.Value >= 10, "the scenarios must reach what they are meant to test");

        void Count(string what, int times) => seen.AddOrUpdate(what, Math.Sign(times), (_, before) => before + Math.Sign(times));
    }
}
