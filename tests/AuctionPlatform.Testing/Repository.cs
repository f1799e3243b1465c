namespace AuctionPlatform.Testing;

/// <summary>The checkout that the tests were built in.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a public data file kept beside the checkout, or null when it is absent.</summary>
    public static string? SharedData(string name) =>
        Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", name)) is var path && Path.Exists(path)
            ? path
            : null;

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "AuctionPlatform.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException($"No folder above {AppContext.BaseDirectory} holds AuctionPlatform.sln.");
    }
}
