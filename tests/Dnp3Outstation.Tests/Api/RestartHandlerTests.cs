using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class RestartHandlerTests : Plant
{
    private const string ColdRestart = "0D";

    [Fact]
    public async Task A_handler_can_stop_and_start_the_outstation_with_its_token_and_running_goes_on()
    {
        TaskCompletionSource stopped = new(), resume = new(), started = new();
        await Start(builder => builder.OnRestart(async (_, token) =>
        {
            await Outstation.StopAsync(token);
            stopped.SetResult();
            await resume.Task;
            await Outstation.StartAsync(token);
            started.SetResult();
        }));
        using var end = new CancellationTokenSource();
        var running = Outstation.RunAsync(end.Token);
        Feed(Analogs[0], 1);

        Master.Request(ColdRestart).Should().NotBeEmpty();
        await stopped.Task.Limited();
        resume.SetResult();
        await started.Task.Limited();

        Bench.Connect().Request(ReadEvents).ShouldBe("E0 81 0000 2002 17 01  00 01 0100");
        running.IsCompleted.Should().BeFalse();
        await end.CancelAsync();
        await running.Limited();
        Outstation.GetStatus().IsRunning.Should().BeFalse();
    }

    [Fact]
    public async Task Running_ends_when_the_handler_only_stops_it()
    {
        await Start(builder => builder.OnRestart(async (_, token) => await Outstation.StopAsync(token)));
        var running = Outstation.RunAsync(Patience.Cancel);
        Master.Request(ColdRestart);
        await running.Limited();
        Outstation.GetStatus().IsRunning.Should().BeFalse();
    }

    [Fact]
    public async Task A_stop_from_elsewhere_cancels_a_handler_that_would_start_it_again()
    {
        var stopped = new TaskCompletionSource<CancellationToken>(TaskCreationOptions.RunContinuationsAsynchronously);
        await Start(builder => builder.OnRestart(async (_, token) =>
        {
            await Outstation.StopAsync(token);
            stopped.SetResult(token);
            await Task.Delay(Timeout.Infinite, token);
        }));
        Master.Request(ColdRestart);
        var handlersToken = await stopped.Task.Limited();
        handlersToken.IsCancellationRequested.Should().BeFalse();

        await Outstation.StopAsync(Patience.Cancel);

        handlersToken.IsCancellationRequested.Should().BeTrue();
    }
}
