* What Hercules runs around a workload: it gives the program its key,
* starts it in problem state, and times it until the first interruption.
* machines.cpp knows the addresses in the ORG statements.
LOWCORE  START 0
         USING LOWCORE,0
         DC    A(0,RESTART)
         ORG   LOWCORE+X'60'
         DC    A(0,SVC)
         DC    A(0,CHECK)
         ORG   LOWCORE+X'200'
PSW      DS    D                   IN: FIRST PSW.  OUT: OLD PSW
BEGAN    DS    D
ENDED    DS    D
FLOATS   DS    4D
GENERALS DS    16F
FIRST    DS    A                   IN: THE PROGRAM'S STORAGE
LIMIT    DS    A
         ORG   LOWCORE+X'400'
RESTART  LM    2,3,FIRST
         IC    1,PSW+1
KEY      SSK   1,2
         LA    2,2048(,2)
         CR    2,3
         BL    KEY
         LM    0,15,GENERALS
         STCK  BEGAN
         LPSW  PSW
CHECK    MVC   X'20'(8),X'28'
SVC      STCK  ENDED
         MVC   PSW,X'20'
         STM   0,15,GENERALS
         STD   0,FLOATS
         STD   2,FLOATS+8
         STD   4,FLOATS+16
         STD   6,FLOATS+24
         LPSW  WAIT
         DS    0D
WAIT     DC    X'00020000',A(0)
         END
