namespace Dnp3Outstation.Tests.Properties.Simulation;

public sealed class SimulationTests
{
    [Fact]
    public void On_a_bad_line_no_event_is_lost_unannounced_order_holds_and_no_control_fires_twice_or_without_its_select()
    {
        var seen = new System.Collections.Concurrent.ConcurrentDictionary<string, int>();
        Scenario.Any.AlwaysHolds(
            scenario =>
            {
                using var world = new World(scenario);
                Array.ForEach(scenario.Steps, world.Take);
                world.Drain();
                Count("overflow", world.Events.Missing);
                Count("events sent again", world.Events.Repeated);
                Count("unsolicited events", world.Master.UnsolicitedWithEvents);
                Count("selected operates", world.Controls.Operated);
                Count("refused operates", world.Controls.Refused);
            },
            cases: 2000);

        seen.Should().OnlyContain(pair => pair.Value >= 10, "the scenarios must reach what they are meant to test");

        void Count(string what, int times) => seen.AddOrUpdate(what, Math.Sign(times), (_, before) => before + Math.Sign(times));
    }
}
