namespace Dnp3Outstation.Web;

/// <summary>The files of the folder Assets, which are embedded in the assembly.</summary>
internal static class Assets
{
    public static IEnumerable<string> Names => typeof(Assets).Assembly.GetManifestResourceNames().Where(name => name != "index.html");

    public static Reply Get(string name)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var type = Path.GetExtension(name) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/javascript",
        };
        return new($"{type}; charset=utf-8", content);
    }
}
