namespace AuctionPlatform.Audit.Tests;

internal static class Repository
{
    /// <summary>Resolves a path against the folder that holds the solution.</summary>
    public static string PathOf(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder.Parent is not null && !File.Exists(Path.Combine(folder.FullName, "AuctionPlatform.sln")))
        {
            folder = folder.Parent;
        }

        return Path.GetFullPath(relative, folder.FullName);
    }
}
