using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing.Tests;

public sealed class AuthenticationTests
{
    private static readonly SecretKey Key = SecretKey.Generate();
    private static readonly Control Close = Control.Binary(0, ControlCode.LatchOn);

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 1)]
    public async Task The_master_is_challenged_for_each_request_or_in_aggressive_mode_once(bool isAggressive, int challenges)
    {
        await using var bench = await StartAsync();
        List<string> trace = [];
        await using var master = TestMaster.Over(bench.Channel.Connect(), new() { Trace = trace.Add });
        await master.AuthenticateAsync(new() { UpdateKey = Key, AggressiveMode = isAggressive }, Cancel);

        (await master.SelectAndOperateAsync(Close, Cancel)).IsSuccess.Should().BeTrue();
        (await master.SelectAndOperateAsync(Close, Cancel)).IsSuccess.Should().BeTrue();
        trace.Count(line => line.Contains("g120v1 ")).Should().Be(challenges);
    }

    [Fact]
    public async Task A_refusal_is_thrown_and_the_next_request_gets_new_keys()
    {
        await using var bench = await StartAsync();
        await bench.Master.AuthenticateAsync(new() { UpdateKey = Key }, Cancel);
        bench.Time.Advance(TimeSpan.FromHours(1));

        (await Assert.ThrowsAsync<NotAuthenticatedException>(() => bench.Master.DirectOperateAsync(Close, Cancel)))
            .Error.Should().Be(AuthenticationError.AuthenticationFailed);
        (await bench.Master.DirectOperateAsync(Close, Cancel)).IsSuccess.Should().BeTrue();
    }

    private static Task<TestBench> StartAsync()
    {
        var builder = new OutstationBuilder()
            .ConfigureMasters(master => master with { Authentication = new() { Users = [new() { UpdateKey = Key }] } });
        builder.OnControl(builder.Points.AddBinaryOutput(0), (_, _) => new(CommandStatus.Success));
        return TestBench.StartAsync(builder, cancellationToken: Cancel);
    }
}
