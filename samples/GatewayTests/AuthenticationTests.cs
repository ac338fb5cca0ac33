using Dnp3Outstation;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Testing;
using Xunit;

namespace GatewayTests;

public sealed class AuthenticationTests
{
    [Fact]
    public async Task The_handler_knows_who_signed_the_control()
    {
        var cancel = TestContext.Current.CancellationToken;
        var key = SecretKey.Generate();
        string? signedBy = null;

        var user = new UserOptions { Name = "scada", UpdateKey = key, Role = UserRole.Operator };
        var builder = new OutstationBuilder(10)
            .ConfigureMasters(master => master with { Authentication = new() { Users = [user] } });
        builder.OnControl(builder.Points.AddBinaryOutput(0, "breaker"), (command, _) =>
        {
            signedBy = command.Request.Source.User?.Name;
            return new(CommandStatus.Success);
        });
        await using var bench = await TestBench.StartAsync(builder, cancellationToken: cancel);

        await bench.Master.AuthenticateAsync(new() { UpdateKey = key }, cancel);
        var answer = await bench.Master.SelectAndOperateAsync(Control.Binary(0, ControlCode.LatchOn), cancel);

        Assert.True(answer.IsSuccess);
        Assert.Equal("scada", signedBy);
    }
}
