using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Serving;

/// <summary>Takes the place of PageHost.cs in a build with -p:WithPage=false.</summary>
internal static class PageHost
{
    public static Task<(string Url, Func<Task> Stop)> StartAsync(WebSettings settings, Dnp3Gateway gateway, ToolLog log) =>
        throw ToolException.BadInput("This copy of the tool was built without the commissioning page. Leave out --web and 'web'.");
}
