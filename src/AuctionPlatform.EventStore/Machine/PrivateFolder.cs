namespace AuctionPlatform.EventStore.Machine;

/// <summary>Makes folders that other users cannot look into.</summary>
public static class PrivateFolder
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>A folder that exists keeps its permissions.</summary>
    public static void Create(string path, UnixFileMode modeOnUnix = OwnerOnly)
    {
        if (OperatingSystem.IsWindows())
        {
            new DirectoryInfo(path).Create(OwnerOnlyAcl.ForFolder());
            return;
        }

        Directory.CreateDirectory(path, modeOnUnix);
    }
}
