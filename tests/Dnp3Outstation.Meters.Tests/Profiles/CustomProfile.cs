using Dnp3Outstation.Meters.Profiles;

namespace Dnp3Outstation.Meters.Tests.Profiles;

/// <summary>A user's profile, made of lambdas.</summary>
internal sealed class CustomProfile(Action<ProfileMap> define, Func<ProfileSession>? session = null) : MeterProfile
{
    public void Changed() => Redefine();

    protected override void Define(ProfileMap map) => define(map);

    protected override ProfileSession CreateSession() => session?.Invoke() ?? base.CreateSession();
}
