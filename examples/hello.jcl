// JOB HELLO  THE SHORTEST WAY TO THE PRINTER
// OPTION LINK
// EXEC ASSEMBLY
* A program talks to a device by handing the supervisor a channel
* program. This one has two commands: eject a page, and print a line.
HELLO    START 0
         BALR  12,0                Register 12 is the base
         USING *,12
         EXCP  PRINTER             Start the channel program,
         WAIT  PRINTER             wait for it to finish,
         EOJ   ,                   and end the job step
*
PRINTER  CCB   SYSLST,EJECT
EJECT    CCW   X'8B',0,X'60',1     Skip to channel 1, and chain on
         CCW   X'09',TEXT,X'20',L'TEXT
TEXT     DC    C'HELLO FROM THE BACKGROUND PARTITION'
         END   HELLO
/*
// EXEC LNKEDT
// EXEC
/&
