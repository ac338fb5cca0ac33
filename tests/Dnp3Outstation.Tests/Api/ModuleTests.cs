using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class ModuleTests
{
    [Fact]
    public async Task Rebuilding_shows_a_restarted_outstation_with_the_new_points_on_the_same_connection()
    {
        var module = new OneCounter();
        await using var bench = await Bench.StartAsync(builder => builder.Use(module));
        var before = module.Counter!;
        bench.Outstation.Update(before, 5);
        bench.Master.Request("02 5001 00 07 07 00").ShouldBe("C0 81 1800");

        module.Index = 7;
        bench.Outstation.Rebuild();
        bench.Master.Request("01 3C04 06 3C01 06").ShouldBe("C1 81 9000 1401 00 07 07 02 00000000");
        bench.Outstation.Invoking(outstation => outstation.Update(before, 6)).Should().Throw<ArgumentException>();
    }

    [Fact]
    public async Task Rebuilding_keeps_the_settings_that_were_changed_and_takes_the_others_from_the_module()
    {
        var module = new OneCounter { HasSettings = true };
        await using var bench = await Bench.StartAsync(builder => builder.Use(module));
        var outstation = bench.Outstation;
        outstation.Address = 77;
        outstation.Configure(options => options with { SelfAddress = true });
        outstation.ConfigureMasters(master => master with { MaxResponseSize = 300, Link = master.Link with { Retries = 5 } });

        for (module.Index = 1; module.Index < 3; module.Index++)
        {
            outstation.Rebuild();

            outstation.Address.Value.Should().Be(77);
            (outstation.Options.SelfAddress, outstation.Options.MaxControlsPerRequest).Should().Be((true, 1 + module.Index));
            var master = outstation.Masters.Single();
            (master.MaxResponseSize, master.Link.Retries).Should().Be((300, 5));
            (master.Address.Value, master.Link.Timeout.Seconds).Should().Be((1 + module.Index, 1 + module.Index));
        }
    }

    [Fact]
    public async Task Rebuilding_keeps_the_points_and_masters_that_were_added_and_leaves_out_those_removed()
    {
        var module = new OneCounter();
        await using var bench = await Bench.StartAsync(builder => builder.Use(module));
        var change = new PointMapChange().Remove(module.Counter!);
        var own = change.Added.AddCounter(3);
        bench.Outstation.ChangePoints(change);
        bench.Outstation.Update(own, 5);
        bench.Outstation.AddMaster(9);
        bench.Outstation.RemoveMaster("1");

        bench.Outstation.Rebuild();

        bench.Connect(9).Request("01 3C01 06").ShouldBe("C0 81 9000 1401 00 03 03 01 05000000");
        bench.Outstation.Masters.Should().ContainSingle();
    }

    [Fact]
    public async Task A_module_that_fails_raises_device_trouble_and_polls_go_on()
    {
        await using var bench = await Bench.StartAsync(builder => builder.Use(new OneCounter { Failure = new IOException("no meter") }));
        bench.Master.Request("01").ShouldBe("C0 81 D000");
        bench.Log.Lines.Should().ContainMatch("Error: OneCounter failed*no meter*");
    }

    [Fact]
    public async Task Running_ends_normally_on_cancellation_and_events_survive_a_new_start()
    {
        var module = new OneCounter();
        await using var bench = await Bench.StartAsync(builder => builder.Use(module));
        bench.Outstation.Update(module.Counter!, 5);
        using var stop = new CancellationTokenSource();
        var running = bench.Outstation.RunAsync(stop.Token);
        await stop.CancelAsync();
        await running;
        (bench.Outstation.GetStatus().IsRunning, module.Stops).Should().Be((false, 1));

        await bench.Outstation.StartAsync(TestContext.Current.CancellationToken);
        bench.Connect().ReadAll("1602 06").ShouldBe("1602 17 01 00 01 0500");
    }

    private sealed class OneCounter : IOutstationModule
    {
        public int Index { get; set; }

        /// <summary>Whether the defaults, too, follow from the index.</summary>
        public bool HasSettings { get; init; }

        public Exception? Failure { get; init; }

        public Counter? Counter { get; private set; }

        public int Stops { get; private set; }

        public void Configure(OutstationBuilder builder)
        {
            Counter = builder.Points.AddCounter(Index);
            if (HasSettings)
            {
                builder.Defaults = new() { MaxControlsPerRequest = 1 + Index };
                builder.MasterDefaults = new() { Address = 1 + Index, Link = new() { Timeout = TimeSpan.FromSeconds(1 + Index) } };
            }
        }

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public async Task RunAsync(Outstation outstation, CancellationToken stopping)
        {
            await (Failure is null
                ? Task.Delay(Timeout.Infinite, stopping).ContinueWith(_ => Stops++, TaskScheduler.Default)
                : Task.FromException(Failure));
        }
    }
}
