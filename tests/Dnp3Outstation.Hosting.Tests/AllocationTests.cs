using System.Diagnostics.Metrics;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Hosting.Tests;

public sealed class AllocationTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_hosted_poll_allocates_nothing_and_is_timed_on_its_own_thread(bool isListenedTo)
    {
        var master = new LeanMaster();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine(["A:Address=10"]);
        builder.Services.AddOutstation(
            builder.Configuration.GetSection("A"), (outstation, _) => outstation.AddChannel(master).Points.AddCounter(0));
        using var host = builder.Build();
        await host.StartAsync(Cancel);
        using var timings = isListenedTo ? new TimingCounter(host.Services.GetRequiredService<IMeterFactory>()) : null;
        var polls = 0;

        Allocations.InSteadyState(_ => polls += Math.Sign(master.Poll(PollFrames.Integrity))).Should().Be(0);

        timings?.OnThisThread.Should().Be(polls);
    }
}
