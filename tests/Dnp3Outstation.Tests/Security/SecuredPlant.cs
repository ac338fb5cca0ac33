using Dnp3Outstation.Authentication;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Security;

/// <summary>The plant under authentication. User 1 may do anything, and users 2 to 4 are an operator, a viewer and an engineer.</summary>
public abstract class SecuredPlant : Plant
{
    protected const int Operator = 2, Viewer = 3, Engineer = 4;

    protected static readonly string Close = "05 " + Crob(0);

    protected static AuthenticationOptions Defaults { get; } = new()
    {
        Users =
        [
            new() { UpdateKey = HandSigner.KeyOf(1) },
            new() { Number = Operator, Name = "night\nshift", UpdateKey = HandSigner.KeyOf(Operator), Role = UserRole.Operator },
            new() { Number = Viewer, UpdateKey = HandSigner.KeyOf(Viewer), Role = UserRole.Viewer },
            new() { Number = Engineer, UpdateKey = HandSigner.KeyOf(Engineer), Role = UserRole.Engineer },
        ],
        StatisticsClass = Points.EventClass.None,
    };

    /// <summary>Starts, and returns user 1 with session keys.</summary>
    protected async Task<HandSigner> StartSecured(AuthenticationOptions? options = null, Action<OutstationBuilder>? configure = null)
    {
        await Start(builder =>
        {
            builder.ConfigureMasters(master => master with { Authentication = options ?? Defaults });
            configure?.Invoke(builder);
        });
        return Keyed(1);
    }

    protected HandSigner Keyed(int user, BenchMaster? master = null)
    {
        var signer = new HandSigner(master ?? Master) { User = user, UpdateKey = HandSigner.KeyOf(user) };
        signer.SetKeys().Should().BeTrue();
        return signer;
    }

    protected long Counted(SecurityStatistic statistic) => Outstation.GetStatus().Masters[0].SecurityStatistics![statistic];

    protected static byte[] Spoiled(byte[] fragment) => [.. fragment[..^1], (byte)(fragment[^1] ^ 1)];

    protected static void ShouldSucceed(byte[] answer, int index = 0) => answer.ShouldBe($"?? 81 ???? {Crob(index)}");

    protected static void ShouldFail(byte[] answer, int error = 1) => HandSigner.ErrorIn(answer).Should().Be(error);
}
